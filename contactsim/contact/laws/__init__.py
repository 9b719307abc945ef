"""The laws that give a wheel's force from its approach to the rail.

To add a law, write a subclass of `ElasticLaw` or of `PatchLaw` in a file of its own, and name it in `registry`.
The registry is read whenever a case file is checked, so a law imports heavy modules only where it needs them.
"""

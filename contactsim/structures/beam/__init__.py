"""Continuous beams in one vertical plane."""

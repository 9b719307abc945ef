"""Uncoupled modes, by the exact recurrence or by a series."""

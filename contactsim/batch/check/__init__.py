"""The design check of EN 1991-2 and EN 1990 A2."""

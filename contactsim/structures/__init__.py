"""Structures: their matrices or modes, and rows that say how a point moves."""

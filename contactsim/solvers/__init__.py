"""Solvers: a structure and its loads in, histories and extremes out."""

"""The ways of solving a structure that `solver.backend` can name: one file each, and one line in the registry."""

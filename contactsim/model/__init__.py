"""From a checked deck to the objects that the solvers take."""

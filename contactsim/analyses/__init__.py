"""One module per analysis, and the wiring from a deck to a solver."""

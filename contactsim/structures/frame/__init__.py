"""Three-dimensional frames and trusses."""

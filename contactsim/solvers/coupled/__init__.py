"""A linear system that wheels or one-sided supports touch at a few points."""

"""A body that strikes a surface."""

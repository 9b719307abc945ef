"""A train crossing a bridge."""

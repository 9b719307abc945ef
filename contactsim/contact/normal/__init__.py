"""The pressure between two bodies that are pressed together."""

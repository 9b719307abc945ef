"""A body dropped on a half-space or on an elastic block."""

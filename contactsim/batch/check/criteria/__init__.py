"""The criteria of the design check, one to a file."""

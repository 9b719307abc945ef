"""The response to loads in time."""

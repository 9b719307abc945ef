"""The track: its layers, its level, and how it spreads an axle's load."""

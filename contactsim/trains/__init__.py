"""Trains as axle positions and loads."""

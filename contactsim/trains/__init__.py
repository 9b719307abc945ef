"""Trains: their axle positions and loads, the built-in ones, and vehicles with suspensions."""

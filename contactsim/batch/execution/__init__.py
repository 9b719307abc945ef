"""Solving the points of a sweep on cores or on a cluster, and resuming them."""

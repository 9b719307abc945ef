"""Vehicles as masses, springs and dashpots."""

"""Trains at many speeds, over a deck and its variants."""

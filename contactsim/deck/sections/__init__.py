"""The typed sections of a deck, one module for each."""

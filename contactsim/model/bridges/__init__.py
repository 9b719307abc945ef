"""One module for each kind of bridge."""

"""The keys of each kind of bridge."""

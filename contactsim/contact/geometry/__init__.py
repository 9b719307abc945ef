"""The shapes of wheels and rails."""

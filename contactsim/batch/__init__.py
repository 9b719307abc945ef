"""Many passages in one go."""

"""Real and complex modes, as structures in their own right."""

"""From a solver's response to the datasets of a result."""

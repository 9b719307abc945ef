"""Step-by-step integration under known loads."""

"""Time integration of M ü + C u̇ + K u = f. Nothing here knows of trains."""

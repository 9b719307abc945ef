"""Mathematics that knows nothing of bridges or wheels."""

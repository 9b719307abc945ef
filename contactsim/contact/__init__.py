"""Contact between two elastic bodies. Nothing here knows of bridges."""

"""The design check of every bridge in a table."""

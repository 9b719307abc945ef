"""The command that identifies the modes of a measured record."""

"""Decks: YAML with line numbers, units, tables and typed sections."""

"""A rigid wheelset on rigid track."""

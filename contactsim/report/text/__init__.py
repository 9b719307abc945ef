"""The summaries that are printed."""

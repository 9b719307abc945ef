"""Fitting the keys of a case file to measured records, or to the modes that were identified in them."""

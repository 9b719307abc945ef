"""Filters and spectra of sampled histories."""

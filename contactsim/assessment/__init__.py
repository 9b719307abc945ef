"""Formulas from the standards, and resonance estimates."""

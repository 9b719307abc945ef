"""The dynamic effects of the trains beside Φ times the static load models, by 6.4.6.5 of EN 1991-2."""

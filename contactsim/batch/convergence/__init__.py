"""Estimating the error of each peak, by solving again more finely."""

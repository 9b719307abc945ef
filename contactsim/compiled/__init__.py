"""Support for the numba kernels: caching, and vector lanes."""

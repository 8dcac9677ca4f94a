"""Dispersion, spectral shapes, and the sea state with its parameters."""

"""Formulas for either NumPy or JAX, whichever `xp` is. Importing them loads no JAX."""

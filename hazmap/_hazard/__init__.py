"""The hazard integral: from a source model to rates of exceedance at a block of places."""

"""Where earthquakes happen, how often and how large: fits and source models."""

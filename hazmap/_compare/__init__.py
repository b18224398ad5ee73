"""One hazard map beside another."""

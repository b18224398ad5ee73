"""From any table to a catalog: which column holds what, and what its cells mean."""

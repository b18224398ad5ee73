"""Catalogs, and the mainshocks that count in them: selection, clusters, completeness."""

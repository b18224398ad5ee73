"""The method `predictive`: M_max and quantiles read from the source model of the hazard."""

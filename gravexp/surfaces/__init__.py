"""Contact surfaces: their field, fuzzy priors, and the search for the Pareto front."""

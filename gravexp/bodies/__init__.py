"""Bodies made of cells: their priors, and the searches for all that fit the data."""

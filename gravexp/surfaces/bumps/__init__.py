"""Surfaces as sums of bumps, and the Pareto front of their misfit and their fuzzy priors.

`model` gives the field and `space` the priors. The stages are `voronoi`, `refinement` and `draws`.
"""

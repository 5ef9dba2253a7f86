"""Contact surfaces and basin floors, in two models that share `columns`, `attraction` and `fading`.

`relief` samples a surface under a prior on its roughness; start at `relief/sampler.py`.
`bumps` is the published search under fuzzy priors; start at `bumps/voronoi.py`.
"""

"""A surface as a depth at each node of a mesh, sampled from its posterior.

`sampler` runs chains on a `posterior`, which joins a `roughness` prior, the `ground` model of host
rock and noise, the tabulated `fields` of the columns, and limits such as wells, as `springs`.
"""

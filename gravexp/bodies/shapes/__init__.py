"""Smooth bodies in uneven host rock, sampled by Hamiltonian Monte Carlo. Start at `sampler.py`.

`prior.py` says what a shape is, `surroundings.py` what else is in the data, `cutting.py` how a
shape becomes a support, and `tuning.py` what the warm-up settles. The compiled parts are in
`kernels`.
"""

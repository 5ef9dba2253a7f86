"""Smooth bodies in uneven host rock, sampled by Hamiltonian Monte Carlo. Start at `sampler.py`.

`prior.py` says what a shape is, `surroundings.py` what else is in the data, `cutting.py` how a
shape becomes a support, and `tuning.py` and `straightening.py` how the steps are fitted. The
compiled parts are in `kernels`.
"""

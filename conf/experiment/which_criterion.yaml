# @package _global_
# Find which criterion comes closest to the truth at each noise level, with and without the sampler's consensus.
defaults:
  - synthetic
  - _self_
trials: 60
appraisal: {maps: false}
sweep:
  noise.relative: [0.01, 0.02, 0.05, 0.1]
  solver.consensus: [true, false]

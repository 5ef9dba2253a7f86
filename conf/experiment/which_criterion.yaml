# @package _global_
# Find which criterion comes closest to the truth at each noise level, and if any beats least misfit.
defaults:
  - synthetic
  - _self_
trials: 60
appraisal: {maps: false}
sweep:
  noise.relative: [0.01, 0.02, 0.05, 0.1]

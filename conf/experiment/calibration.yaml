# @package _global_
# Test whether the probabilities and intervals come true, for the sampler and for montage.
defaults:
  - override /survey: profile
  - override /body: random
method: calibration
trials: 200
grid: {x: [0, 2000], z: [-850, -50], cell: 50}
# About 2% of a typical peak. A level that followed the truth would tell the solver of it.
noise: {level: 0.025}
criteria:
  names: [laplace]

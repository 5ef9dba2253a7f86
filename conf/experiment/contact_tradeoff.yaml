# @package _global_
# The paper's contact under priors that disagree with the data, so that the front is a trade-off.
defaults:
  - contact_pareto
search: {epsilon: 0.1}
surface:
  # The true level is 1000 m, and the true amplitudes are 200 to 600 m.
  level: triangle(900, 1400, 1900)
  amplitude: triangle(0, 250, 750)
  start: {level: 1400, amplitude: 250}

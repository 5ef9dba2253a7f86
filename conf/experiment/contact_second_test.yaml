# @package _global_
# The second test of Kishman-Lavanova (2015): more initial models, and less trust in the priors.
defaults:
  - contact_pareto
search: {population: 80, epsilon: 0.7}
surface:
  start: {level: 1200, amplitude: 300}

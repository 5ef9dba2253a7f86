# @package _global_
# Invert the noisy field of a known body, and score the result against it.
defaults:
  - override /survey: profile
  - override /body: random
method: bodies
noise:
  relative: 0.02

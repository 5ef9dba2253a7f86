# @package _global_
# Invert gravity and magnetics on the same blocks, beside each field alone.
# The data are synthetic unless data.file and magnetics.data.file name two surveys.
defaults:
  - override /survey: map
method: joint_gravmag

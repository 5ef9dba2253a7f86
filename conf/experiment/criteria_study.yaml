# @package _global_
# Repeat the published study of four decision criteria, on 100 random bodies.
defaults:
  - override /solver: montage
  - override /noise: uniform
method: criteria_study
trials: 100
survey: {x: [0, 5000], spacing: 100}
# The paper gives only the rectangle's area, 2.2 km².
grid: {x: [1500, 3500], z: [-1600, -500], cell: 100}
body:
  density: 0.2
  # The parent, of 0.5 km². Each truth is as large, and admissible for the parent's anomaly.
  truth: {x: [2000, 3000], z: [-1300, -800]}
noise: {relative: 0.021}
tolerance: {factor: 1.5}
# This paper names no pinned-cell or forbidden-cell pass.
solver: {passes: []}
criteria:
  names: [laplace, wald, savage, hurwicz, least_misfit]
appraisal: {maps: false}

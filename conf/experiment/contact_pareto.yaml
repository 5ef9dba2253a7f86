# @package _global_
# Find a contact surface or a basin floor. With data.file and surface.density it inverts that file;
# without, it is the first test of Kishman-Lavanova (2015), under fuzzy priors.
method: contact_pareto
without_file:
  survey: {x: [-2000, 4000], y: [-2000, 4000], spacing: 1000}
  noise: {level: 0.1}
  search: {population: 60, epsilon: 0.8}
  surface:
    kind: contact
    density: 0.5
    centres: &centres
      [[-1000, 2000], [0, -1000], [0, 0], [1000, 1000],
       [2000, 0], [3000, 1000], [3000, 2000], [3000, 3000]]
    level: trapezoid(0, 1000, 2000, 4000)
    amplitude: interval(0, 1000)
    # A width is 1 / sqrt(Q2), so this is the published 0 < Q2, Q3 < 0.5 per square kilometre.
    width: interval(1414.2, 100000)
    start: {level: 1000, amplitude: 400}
    truth:
      centres: *centres
      level: 1000
      amplitude: [500, 600, 300, 200, 300, 300, 500, 300]
      width: 2236.07

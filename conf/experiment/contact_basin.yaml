# @package _global_
# A synthetic basin profile with compacting fill, inverted under the prior on the relief.
method: contact_pareto
survey: {x: [0, 20000], spacing: 400}
noise: {level: 0.1}
surface:
  density: -0.45
  decay: {length: 4000}
  truth:
    centres: [7000, 12500]
    level: -150
    amplitude: [-900, -1700]
    width: [3000, 2600]

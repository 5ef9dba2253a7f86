# @package _global_
# Repeat the published example of a faulted gabbro intrusion, one of its six cases in each trial.
defaults:
  - override /solver: montage
  - override /noise: averaged
method: intrusion
trials: 6
survey: {x: [0, 1700], spacing: 50}
grid: {x: [0, 1700], z: [-1000, 0], cell: 50}
solver: {starts: 300}
body:
  density: 0.25
  truth:
    # Drawn to the paper's facts: 700 m wide, up to 200 m thick, cut by a fault, 0.82 mGal.
    polygon: [[500, -386], [550, -306], [680, -266], [850, -256], [860, -336], [1020, -346],
              [1150, -396], [1200, -476], [1120, -526], [1000, -536], [880, -536], [870, -456],
              [700, -456], [560, -436]]

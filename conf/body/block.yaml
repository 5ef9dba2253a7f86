# A dense block under the middle of survey=profile.
density: 0.3
truth:
  family: null
  x: [700, 1300]
  depth: [200, 500]

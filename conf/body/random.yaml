# A dense body whose shape is drawn anew in each trial; choose it with body.truth.family.
density: 0.3
truth:
  family: any

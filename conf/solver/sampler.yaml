kind: sampler

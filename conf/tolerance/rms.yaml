norm: rms

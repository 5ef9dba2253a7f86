norm: max

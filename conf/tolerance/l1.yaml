norm: l1

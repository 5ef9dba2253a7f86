# 40 x 20 cells under survey=profile.
x: [0, 2000]
z: [-1000, 0]
cell: 50

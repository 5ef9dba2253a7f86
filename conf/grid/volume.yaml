# 20 x 20 x 10 cells under survey=map.
x: [0, 2000]
y: [0, 2000]
z: [-1000, 0]
cell: 100

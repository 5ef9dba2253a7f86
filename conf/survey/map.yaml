# 21 x 21 stations on a square.
x: [0, 2000]
y: [0, 2000]
spacing: 100

# 41 stations on a line.
x: [0, 2000]
y: null
spacing: 50

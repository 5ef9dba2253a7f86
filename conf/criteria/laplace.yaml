# The cheapest: it alone needs no pass over all pairs of supports.
names: [laplace]

# The four criteria that need no probabilities.
names: [laplace, wald, savage, hurwicz]

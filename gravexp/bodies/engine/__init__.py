"""The compiled core that all solvers share: a support that changes one cell at a time."""

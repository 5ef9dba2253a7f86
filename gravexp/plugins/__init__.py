"""The solvers, criteria, noise models, shape families and methods that a config may name.

Start at `decorators.py`, through which gravexp's own and a user's are registered alike.
`registry.py` holds them, `loading.py` imports a user's files, and `source.py` tells their code.
Nothing here imports a library, so any package may use it.
"""

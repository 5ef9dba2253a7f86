"""The compiled parts of the shape sampler. Start at `sweep.py`.

A profile is a map with one cell and no length along y, so one set of kernels serves both.
"""

"""Layers of bottomless prisms, after Minenko (2008). `layout` and `maps` say what a model is.

`consensus` draws several models together, and `joint` lets them borrow by `mixing`. Both iterate
with `steps`.
"""

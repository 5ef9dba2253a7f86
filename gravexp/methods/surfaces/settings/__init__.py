"""The keys of the method; `method.py` gathers them."""

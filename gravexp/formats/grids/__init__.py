"""Regular grids of other programs, one module a format; `raster.py` has what they share."""

"""Running the chosen solver, on a better grid if need be. Start at `regridding.py`."""

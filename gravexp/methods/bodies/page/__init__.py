"""The report of an inversion for cell bodies. Start at `build.py`."""

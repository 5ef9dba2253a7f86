"""The report of a search for contact surfaces. Start at `build.py`."""

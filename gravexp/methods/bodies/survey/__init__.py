"""The data of a trial, read from files or made up. Start at `observations.py`."""

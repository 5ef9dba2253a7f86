"""Where the stations are, in metres. Start at `coordinates.py`."""

"""Where the stations are. `coordinates.py` puts them on a map, and `frames.py` in true metres."""

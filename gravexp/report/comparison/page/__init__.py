"""The tables and figures of a comparison. `build.py` puts them in order."""

"""The grid that the bodies may occupy, and how it is chosen. Start at `scene.py`."""

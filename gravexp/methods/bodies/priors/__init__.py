"""What is known of the bodies, in terms of cells. Start at `compiling.py`."""

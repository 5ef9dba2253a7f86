"""Whether the probabilities and intervals of `bodies` come true. Start at `trial.py`."""

METHODS = {"calibration": ("trial", "page")}

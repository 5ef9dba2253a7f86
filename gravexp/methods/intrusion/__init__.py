"""The published example of an intrusion, on `bodies`. Start at `trial.py`."""

METHODS = {"intrusion": ("trial", "page")}

"""The published study of decision criteria, on `bodies`. Start at `trial.py`."""

METHODS = {"criteria_study": ("trial", "page")}

"""What the columns are: their roles, units and plausibility. Start at `roles.py`."""

"""Bodies in uneven host rock (`host=auto`). Start at `inverting.py`."""

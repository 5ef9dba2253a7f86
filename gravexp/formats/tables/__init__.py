"""Text files and workbooks, as columns of numbers. Start at `delimited.py`."""

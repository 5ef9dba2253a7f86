"""What an ensemble says, as it is stored. `result.py` lists all of it."""

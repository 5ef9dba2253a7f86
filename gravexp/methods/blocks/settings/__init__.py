"""The keys of the two methods; `blocks.py` has those that they share."""

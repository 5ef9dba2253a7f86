"""Comparing runs, and the criteria within them."""

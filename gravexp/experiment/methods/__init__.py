"""One module for each value of the `method` key."""

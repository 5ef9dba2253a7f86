"""A trial with a prior on the relief: `posing` with its `limits`, `solve`, `result`, `notes`."""

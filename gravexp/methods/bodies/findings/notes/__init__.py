"""A trial in words: what was chosen, what was found, and what to beware of."""

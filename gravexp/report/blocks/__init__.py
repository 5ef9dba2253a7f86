"""The parts of the pages on layers of blocks."""

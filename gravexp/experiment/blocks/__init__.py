"""The parts of a trial on layers of blocks."""

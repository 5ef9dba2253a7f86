"""The parts of the page of contact surfaces."""

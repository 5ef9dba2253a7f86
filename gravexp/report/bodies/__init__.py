"""The parts of the page of the method `bodies`."""

"""The parts of the pages that set a published experiment beside ours."""

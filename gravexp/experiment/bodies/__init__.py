"""The steps from settings to a stored trial of cell bodies, for methods to assemble."""

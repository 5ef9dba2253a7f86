"""The steps of a trial of the method `contact_pareto`."""

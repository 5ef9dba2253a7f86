"""Contact surfaces under fuzzy priors: the method `contact_pareto`. Start at `trial.py`."""

METHODS = {"contact_pareto": ("trial", "page.build")}

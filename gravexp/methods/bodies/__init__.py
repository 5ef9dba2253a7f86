"""The family of cell bodies that fit a survey. Start at `trial.py`.

A trial goes through the folders in this order: `survey`, `space` and `priors`, `problem`,
`ensemble`, `findings`. `page` and `export.py` read what it stored.
"""

METHODS = {"bodies": ("trial", "page.build")}

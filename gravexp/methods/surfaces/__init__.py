"""Contact surfaces under fuzzy priors: the method `contact_pareto`. Start at `trial.py`."""

from gravexp.plugins.methods import announce_method

announce_method(
    "contact_pareto",
    __name__,
    "trial:METHOD",
    revision=2,
    page="page.build:build_page",
    export="export:surfaces_product",
)

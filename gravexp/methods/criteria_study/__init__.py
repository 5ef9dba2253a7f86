"""The published study of decision criteria, on `bodies`. Start at `trial.py`."""

from gravexp.plugins.methods import announce_method

announce_method(
    "criteria_study", __name__, "trial:METHOD", builds_on="bodies", page="page:build_page"
)

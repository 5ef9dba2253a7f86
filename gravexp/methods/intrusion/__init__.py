"""The published example of an intrusion, on `bodies`. Start at `trial.py`."""

from gravexp.plugins.methods import announce_method

announce_method("intrusion", __name__, "trial:METHOD", builds_on="bodies", page="page:build_page")

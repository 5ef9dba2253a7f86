"""Whether the probabilities and intervals of `bodies` come true. Start at `trial.py`."""

from gravexp.plugins.methods import announce_method

announce_method("calibration", __name__, "trial:METHOD", builds_on="bodies", page="page:build_page")

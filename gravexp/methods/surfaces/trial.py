"""Contact surfaces and basin floors under fuzzy priors, as a Pareto front."""

from gravexp.experiment.method import Method, Trial
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.store.records import TrialResult


def run(trial: Trial[ContactParetoSettings]) -> TrialResult:
    # Imported here, so that composing a config loads no numba.
    from gravexp.methods.surfaces.result import build_result
    from gravexp.methods.surfaces.solve import set_up, solve

    setup = set_up(trial)
    return build_result(setup, solve(setup, trial))


def check(trial: Trial[ContactParetoSettings]) -> None:
    from gravexp.methods.surfaces.solve import set_up

    set_up(trial)


METHOD = Method(ContactParetoSettings, run, check)

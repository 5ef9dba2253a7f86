"""When misfit cannot rank the runs on field data."""

from dataclasses import dataclass

import pandas as pd

from gravexp.report.comparison.keys import Key, Level
from gravexp.report.comparison.study import Study


@dataclass(frozen=True)
class Unranked:
    """Why the values of a key are not put in order."""

    same_data: bool
    fitting: list[str]
    """The values at which every trial fits its data."""


def find_unranked(study: Study, key: Key) -> Unranked | None:
    """Misfits rank nothing across surveys, or below the tolerance, where they only fit noise."""
    slices = study.design.slices(key).values()
    fits = pd.concat([_fits(study, _runs_of(levels)) for levels in slices])
    fitting = [level for level, runs in study.design.pooled(key).items() if fits.loc[runs].all()]
    same_data = all(study.cases.loc[_runs_of(each), "data"].nunique() == 1 for each in slices)
    return Unranked(same_data, fitting) if fitting or not same_data else None


def _runs_of(levels: Level) -> list[int]:
    return [run for runs in levels.values() for run in runs]


def _fits(study: Study, runs: list[int]) -> pd.Series:
    trials = study.metrics.loc[runs].reindex(columns=["best_misfit", "tolerance", "reached"])
    # A tolerance derived from a run's own best fit would excuse any fit; the least one does not.
    derived = trials.index.isin(study.derived_noise, level="run")
    tolerance = trials["tolerance"].mask(derived, trials["tolerance"].min())
    return (trials["best_misfit"] <= tolerance) | (trials["reached"] == 1)

"""Choosing what to judge the runs by, and holding every contest."""

import difflib
import math
from dataclasses import dataclass
from numbers import Real

from gravexp.errors import InputError
from gravexp.report.comparison.fits import Unranked, find_unranked
from gravexp.report.comparison.measures import Measure, measure_of, preferred_metrics
from gravexp.report.comparison.study import Outcome, Study, on_field_data
from gravexp.report.vocabulary import metric_entries

_MOST_MEASURES = 4
_DEFAULT_PICK = "laplace"


@dataclass(frozen=True)
class Analysis:
    study: Study
    measures: list[Measure]
    """Those worth a curve. The first is the one that is tested."""
    by_key: dict[str, Outcome]
    unranked: dict[str, Unranked]
    """The keys whose contest means nothing, and is not shown."""
    criteria_measure: Measure | None
    criteria: Outcome | None
    """None unless several criteria were measured against a truth."""
    difference: float | None = None
    """The least difference in the lead measure that matters to the user."""

    @property
    def lead(self) -> Measure:
        return self.measures[0]

    def difference_in(self, measure: Measure) -> float | None:
        return self.difference if measure.name == self.lead.name else None


def analyse(study: Study, metric: str | None = None, difference: float | None = None) -> Analysis:
    """`metric` overrides the choice of the measure to test."""
    if difference is not None and not (isinstance(difference, Real) and 0 < difference < math.inf):
        raise InputError(
            f"--difference: give a positive number in the metric's unit, not {difference!r}."
        )
    measures = _choose_measures(study, metric)
    by_key = {key.name: study.judge_key(key, measures[0]) for key in study.design.keys}
    by_misfit = not metric and "misfit" in measures[0].key and on_field_data(study.runs)
    verdicts = {key.name: find_unranked(study, key) for key in study.design.keys if by_misfit}
    unranked = {name: verdict for name, verdict in verdicts.items() if verdict}
    wanted = [metric] if metric else []
    wanted += [name for name in preferred_metrics() if metric_entries()[name].against_truth]
    shared = next((key for key in wanted if _has_rival_criteria(study, key)), None)
    measure = measure_of(shared, study.units) if shared else None
    criteria = study.judge_criteria(measure) if measure else None
    return Analysis(study, measures, by_key, unranked, measure, criteria, difference)


def _has_rival_criteria(study: Study, metric: str) -> bool:
    return any(len(criteria) > 1 for criteria in study.criteria_by_run(metric).values())


def _choose_measures(study: Study, metric: str | None) -> list[Measure]:
    """Known measures first, then a method's others; the time of a trial is the last resort."""
    names = [*preferred_metrics(), *(name for name in study.metrics if "." not in name)]
    columns = [_column(study, name) for name in sorted(names, key="seconds".__eq__)]
    enough = min(2, len(study.runs))
    shared = [column for column in columns if column and study.covers(column) >= enough]
    varying = [column for column in shared if _is_worth_a_curve(study, column)]
    lead = _require(study, metric) if metric else shared[0]
    chosen = list(dict.fromkeys([lead, *varying]))[:_MOST_MEASURES]
    return [measure_of(column, study.units) for column in chosen]


def _is_worth_a_curve(study: Study, column: str) -> bool:
    """Not if it is constant, or in one unit in some runs and in another in the rest."""
    unit = measure_of(column, study.units).entry.unit
    return study.metrics[column].nunique() > 1 and study.units.get(unit) != ""


def _column(study: Study, name: str) -> str | None:
    """Where a metric is: with the trial or with its Laplace pick, whichever more runs have."""
    places = [place for place in (name, f"{_DEFAULT_PICK}.{name}") if place in study.metrics]
    return max(filter(study.covers, places), key=study.covers, default=None)


def _require(study: Study, metric: str) -> str:
    if column := _column(study, metric):
        return column
    names = [name for name in study.metrics if study.covers(name)]
    close = difflib.get_close_matches(metric, names) or [name for name in names if "." not in name]
    raise InputError(f"--metric: these runs have no {metric!r}; try {', '.join(close)}.")

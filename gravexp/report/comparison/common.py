"""What contenders have in common, when runs or trials are missing from a sweep.

A mean over other settings or other trials is a mean of something else, so all contenders are
judged on the same ones.
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Generic, TypeVar

import pandas as pd

from gravexp.report.comparison.contest import Sample
from gravexp.report.comparison.statistics import fewest_trials

C = TypeVar("C", bound=Hashable)

_SPARSE_SHARE = 1 / 6


@dataclass(frozen=True)
class Common(Generic[C]):
    samples: dict[C, Sample]
    """Each contender's mean over `settings`, case by case.

    Trials of one case share their draws, so they are one piece of evidence and not several.
    """
    settings: list[str]
    settings_left_out: list[str]
    """Those that lack some contender."""
    contenders_left_out: list[C]
    """Those that `settings` lack."""
    cases_left_out: int
    """How many cases only some of the contenders or settings have."""

    @property
    def trials(self) -> int | None:
        """The number of cases, if every contender has as many."""
        counts = set(map(len, self.samples.values()))
        return counts.pop() if len(counts) == 1 else None

    def at(self: "Common[tuple[str, ...]]", level: str) -> dict[str, Sample]:
        """Where contenders are pairs, the samples of those that end in `level`, by their first."""
        return {first: sample for (first, last), sample in self.samples.items() if last == level}


def find_common(cells: Mapping[str, Mapping[C, Sample]]) -> Common[C]:
    """`cells` holds, for each setting of the other keys, the sample of each contender."""
    filled = _without_sparse(cells)
    contenders = list(max(filled.values(), key=len))
    kept = {name: each for name, each in filled.items() if each.keys() >= set(contenders)}
    cases = _cases_to_use(kept)
    samples = {
        contender: _mean([_on(each[contender], cases[name]) for name, each in kept.items()])
        for contender in contenders
    }
    met = {case for each in kept.values() for sample in each.values() for case in sample.index}
    used = {case for sample in samples.values() for case in sample.index}
    everyone = dict.fromkeys(contender for each in cells.values() for contender in each)
    return Common(
        samples,
        settings=list(kept),
        settings_left_out=[name for name in cells if name not in kept],
        contenders_left_out=[each for each in everyone if each not in samples],
        cases_left_out=len(met - used),
    )


def _without_sparse(cells: Mapping[str, Mapping[C, Sample]]) -> dict[str, dict[C, Sample]]:
    """A run with next to no trials counts as missing, or it would cut all others down to them."""

    def with_at_least(count: float) -> dict[str, dict[C, Sample]]:
        return {
            name: {contender: sample for contender, sample in each.items() if len(sample) >= count}
            for name, each in cells.items()
        }

    most = max((len(sample) for each in cells.values() for sample in each.values()), default=0)
    ample = with_at_least(max(1, min(fewest_trials(1), most * _SPARSE_SHARE)))
    return ample if max(map(len, ample.values())) > 1 else with_at_least(1)


def _cases_to_use(cells: Mapping[str, Mapping[C, Sample]]) -> dict[str, pd.Index]:
    """For each setting, the cases of all settings, or else of its own contenders.

    There are none if the contenders ran on different seeds.
    """
    own = {name: _shared(sample.index for sample in each.values()) for name, each in cells.items()}
    everywhere = _shared(own.values())
    return dict.fromkeys(own, everywhere) if len(everywhere) else own


def _shared(indices: Iterable[pd.Index]) -> pd.Index:
    return reduce(pd.Index.intersection, list(indices) or [pd.Index([])])


def _on(sample: Sample, cases: pd.Index) -> Sample:
    """Without common cases a contender keeps its own, and is compared as unpaired."""
    return sample.reindex(cases) if len(cases) else sample


def _mean(samples: list[Sample]) -> Sample:
    return samples[0] if len(samples) == 1 else pd.concat(samples, axis=1).mean(axis=1).sort_index()

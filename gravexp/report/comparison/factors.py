"""What runs along an axis, down a table or through a legend, in the words that readers see."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from gravexp.report.comparison.keys import Key
from gravexp.report.comparison.measures import criterion_label
from gravexp.report.comparison.study import Outcome, Study
from gravexp.report.language import fixed, localized, tr
from gravexp.report.page import Column
from gravexp.report.vocabulary import key_label, own_label, value_label

CRITERION = "criterion"
_DECIMAL = re.compile(r"-?\d+(?:\.(\d+))?")


@dataclass(frozen=True)
class Factor:
    """A key, the criteria, or the settings of several keys."""

    name: str
    heading: str
    labels: dict[str, str]
    """For each of its levels, in their order."""
    numbers: dict[str, float] | None = None

    @property
    def levels(self) -> list[str]:
        return list(self.labels)

    @property
    def file_name(self) -> str:
        return re.sub(r"\W+", "_", self.name)[-60:]


def key_factor(study: Study, key: Key) -> Factor:
    numerals = _numerals(key.levels)
    labels = {level: value_label(key.name, level) or numerals[level] for level in key.levels}
    return Factor(key.name, key_label(key.name, study.units), _distinct(labels), key.numbers)


def key_columns(study: Study) -> list[Column]:
    """For a table with the value of each key that differs, under the key's name."""
    factors = (key_factor(study, key) for key in study.design.differing)
    return [Column(each.name, each.heading, each.labels.__getitem__) for each in factors]


def criteria_factor(outcome: Outcome) -> Factor:
    """From the best to the worst, and then any that only some runs have."""
    contests = [outcome.overall, *outcome.within.values()]
    names = (each.contender for contest in contests for each in contest.standings)
    labels = {name: criterion_label(name) for name in names}
    return Factor(CRITERION, own_label(CRITERION) or tr("Criterion", "Критерий"), _distinct(labels))


def settings_factor(study: Study, without: Sequence[Key] = ()) -> Factor:
    """The combinations of the other keys' values, named as `Design.setting_of` names them."""
    keys = [key for key in study.design.keys if key not in without]
    factors = [key_factor(study, key) for key in keys]
    runs = sorted(
        study.design.run_ids, key=lambda run: [key.levels.index(key.values[run]) for key in keys]
    )
    labels = {
        study.design.setting_of(run, without): " / ".join(
            factor.labels[key.values[run]] for key, factor in zip(keys, factors, strict=True)
        )
        for run in runs
    }
    return Factor("within", " / ".join(factor.heading for factor in factors), labels)


def _numerals(levels: list[str]) -> dict[str, str]:
    """Decimal numbers get the same number of decimals; other values stay as they were typed."""
    found = {level: match for level in levels if (match := _DECIMAL.fullmatch(level))}
    decimals = max((len(match[1] or "") for match in found.values()), default=0)
    shown = {level: fixed(float(level), decimals) if decimals else level for level in found}
    return {level: localized(shown[level]) if level in found else level for level in levels}


def _distinct(labels: dict[str, str]) -> dict[str, str]:
    """Two levels under one label could not be told apart in a legend."""
    uses = Counter(labels.values())
    return {
        level: f"{text} ({level})" if uses[text] > 1 else text for level, text in labels.items()
    }

"""Finding the config keys that set runs apart."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gravexp.report.language import tidy
from gravexp.store.records import RunInfo

RUN = "run"
"""The key of last resort, whose values are the runs themselves."""
_BOOKKEEPING = {"name", "trials", "workers", "report", "executor", "style"}
_BOOKKEEPING |= {"tags", "trial_numbers"}

Level = dict[str, list[int]]
"""The ids of the runs at each value of a key."""


@dataclass(frozen=True)
class Key:
    name: str
    values: dict[int, str]
    """As text, by run id."""
    numbers: dict[str, float] | None = None
    """Each value as a number, if all are numbers."""

    @property
    def levels(self) -> list[str]:
        """Its distinct values: rising if they are numbers, else in the order of the runs."""
        if self.numbers:
            return sorted(self.numbers, key=self.numbers.__getitem__)
        return list(dict.fromkeys(self.values.values()))

    def assignment(self, level: str) -> str:
        """As a user would type it."""
        return level if self.name == RUN else f"{self.name}={level}"


@dataclass(frozen=True)
class Design:
    """Runs that differ only in their seed are repeats, and count as one setting."""

    run_ids: list[int]
    keys: list[Key]
    """The keys whose effects can be told apart; none for a single run."""
    tangled: list[Key]
    """What differs, if `keys` had to fall back on the runs themselves."""

    @property
    def differing(self) -> list[Key]:
        """Every config key in which the runs differ."""
        return [key for key in self.keys + self.tangled if key.name != RUN]

    def setting_of(self, run: int, without: Sequence[Key] = ()) -> str:
        """The run's values of the other keys, as in `a=1, b=2`."""
        keys = (key for key in self.keys if key not in without)
        return ", ".join(key.assignment(key.values[run]) for key in keys)

    def settings(self, without: Key | None = None) -> Level:
        """The runs at each combination of the keys' values."""
        found = defaultdict(list)
        for run in self.run_ids:
            found[self.setting_of(run, [without] if without else [])].append(run)
        return dict(found)

    def cells(self, key: Key) -> dict[str, Level]:
        """For each setting of the other keys, the runs at each value of `key` that it has."""
        return {
            setting: {
                level: found
                for level in key.levels
                if (found := [run for run in runs if key.values[run] == level])
            }
            for setting, runs in self.settings(without=key).items()
        }

    def slices(self, key: Key) -> dict[str, Level]:
        """The `cells` of the setting with the most values, and of all that have the same."""
        cells = self.cells(key)
        fullest = max(cells.values(), key=len).keys()
        return {setting: levels for setting, levels in cells.items() if levels.keys() == fullest}

    def pooled(self, key: Key) -> Level:
        """The runs at each value of `key`, over all its slices."""
        slices = list(self.slices(key).values())
        return {level: [run for each in slices for run in each[level]] for level in slices[0]}


def find_design(runs: Sequence[RunInfo], input_hashes: Mapping[int, Mapping[str, str]]) -> Design:
    run_ids = [run.id for run in runs]
    if len(runs) == 1:
        return Design(run_ids, [], [])
    differing = _varying({run.id: _settings_of(run, input_hashes[run.id]) for run in runs})
    one_sweep = len({run.sweep_id for run in runs}) == 1
    swept = _varying({run.id: run.swept for run in runs}) if one_sweep else []
    candidates = swept or differing
    design = Design(run_ids, [key for key in candidates if key.name != "seed"] or candidates, [])
    if _separates(design, runs):
        return design
    return Design(run_ids, [Key(RUN, {run.id: _title(run) for run in runs})], differing)


def _separates(design: Design, runs: Sequence[RunInfo]) -> bool:
    """Whether no run is a copy of another, and each key changes somewhere while the rest stay."""
    identities = {
        (run.config.get("seed"), *(key.values[run.id] for key in design.keys)) for run in runs
    }
    changing = all(len(design.pooled(key)) > 1 for key in design.keys)
    return bool(design.keys) and len(identities) == len(runs) and changing


def _title(run: RunInfo) -> str:
    return run.name or f"#{run.id}"


def _settings_of(run: RunInfo, hashes: Mapping[str, str]) -> dict[str, Any]:
    config = {name: value for name, value in run.config.items() if name not in _BOOKKEEPING}
    contents = {f"content of {path}": sha256[:8] for path, sha256 in hashes.items()}
    return dict(_flatten(config)) | contents


def _flatten(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Dotted keys. `solver.kind` is called `solver`, as on the command line."""
    for name, value in config.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix[:-1] if prefix and name == "kind" else prefix + name, value


def _varying(settings: Mapping[int, Mapping[str, Any]]) -> list[Key]:
    """Keys that only some runs have are passed over: they come with another method or solver."""
    first, *others = settings.values()
    shared = [name for name in first if all(name in each for each in others)]
    keys = (_key(name, {run: each[name] for run, each in settings.items()}) for name in shared)
    return [key for key in keys if len(key.levels) > 1]


def _key(name: str, values: Mapping[int, Any]) -> Key:
    values = {run: tidy(value) for run, value in values.items()}
    if name == "seed" or not all(type(value) in (int, float) for value in values.values()):
        return Key(name, {run: _text(value) for run, value in values.items()})
    # A range that passes through zero may have been stored with 2.8e-17 in its place.
    if min(values.values()) < 0:
        residue = 1e-14 * max(map(abs, values.values()))
        values = {run: value if abs(value) > residue else 0 for run, value in values.items()}
    texts = {run: _text(value) for run, value in values.items()}
    return Key(name, texts, {texts[run]: value for run, value in values.items()})


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

"""Choosing among stored runs, and putting their numbers in one table."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, get_args

from gravexp.errors import InputError
from gravexp.store.database import Database
from gravexp.store.records import RunInfo, Status

if TYPE_CHECKING:
    from pandas import DataFrame

_BOOKKEEPING = ("name", "tags", "trials", "trial_numbers", "workers", "report", "executor", "style")


def select_runs(
    runs: Sequence[RunInfo],
    tags: Collection[str] = (),
    method: str | None = None,
    status: str | None = None,
    where: Mapping[str, Any] = {},
) -> list[RunInfo]:
    """Those that have all the tags, and the given value at each dotted key of `where`."""
    if status not in (None, *get_args(Status)):
        raise InputError(f"status: there is no {status!r}; it is {', '.join(get_args(Status))}.")
    settings = {run.id: settings_of(run) for run in runs}
    known = {key for each in settings.values() for key in each}
    if runs and (key := next((key for key in where if key not in known), None)):
        near = "".join(f" Did you mean {word}?" for word in get_close_matches(key, known, 1))
        raise InputError(f"{key}: no run has such a key.{near}")
    return [
        run
        for run in runs
        if set(tags) <= set(run.tags)
        and method in (None, run.method)
        and status in (None, run.status)
        and all(_is(settings[run.id].get(key, ...), wanted) for key, wanted in where.items())
    ]


def settings_of(run: RunInfo) -> dict[str, Any]:
    """By dotted key. `solver.kind` is also `solver`, as on the command line."""
    return dict(_flattened(run.config)) | run.swept | {"name": run.name}


def tidy_results(database: Database, runs: Sequence[RunInfo], *, picks: bool) -> DataFrame:
    """A row for each finished trial, or for each pick, after the keys that set the runs apart."""
    import pandas as pd

    keys, frames = _distinguishing(runs), []
    for run in runs:
        if picks:
            frame = database.picks(run)
        else:
            frame = database.metrics(run).rename(columns={"seconds": "seconds_metric"})
            frame = frame.join(database.trials(run).seconds)
            frame = frame.reset_index()
        settings = settings_of(run)
        labels = {"run": run.id} | {key: _hashable(settings.get(key)) for key in keys}
        ahead = pd.DataFrame([labels] * len(frame), columns=list(labels))
        frames.append(ahead.join(frame.rename(columns={key: f"{key}_metric" for key in labels})))
    return pd.concat([each for each in frames if len(each)] or frames, ignore_index=True)


def _distinguishing(runs: Sequence[RunInfo]) -> list[str]:
    if len({run.sweep_id for run in runs}) == 1 and runs[0].swept:
        return list(runs[0].swept)
    every = [dict(_flattened(run.config)) for run in runs]
    keys = dict.fromkeys(key for each in every for key in each)
    return [
        key
        for key in keys
        if key.partition(".")[0] not in _BOOKKEEPING
        and not key.endswith(".kind")
        and any(each.get(key) != every[0].get(key) for each in every)
    ]


def _flattened(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in config.items():
        if not isinstance(value, Mapping):
            yield prefix + name, value
            continue
        if "kind" in value:
            yield prefix + name, value["kind"]
        yield from _flattened(value, f"{prefix}{name}.")


def _is(stored: Any, wanted: Any) -> bool:
    """A typed text may stand for a number or a list, or be several values with commas between."""
    if stored == wanted or not isinstance(wanted, str):
        return bool(stored == wanted)
    with suppress(ValueError):
        return bool(stored == json.loads(wanted))
    with suppress(ValueError):
        return bool(stored == float(wanted))
    if isinstance(stored, list):
        return wanted.replace(" ", "") == f"[{','.join(map(str, stored))}]"
    return "," in wanted and any(_is(stored, each) for each in wanted.split(","))


def _hashable(value: Any) -> Any:
    """So that a frame can be grouped by it."""
    if isinstance(value, list):
        return tuple(map(_hashable, value))
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else value

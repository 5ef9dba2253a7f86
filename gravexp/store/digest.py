"""Whether two results of a trial are the same, and if not, where they differ."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gravexp.store.encoding import to_json
from gravexp.store.records import Pick, TrialResult

Part = NDArray[Any] | str


def result_digest(result: TrialResult) -> str:
    """A SHA-256 of everything in a result. A trip through the database leaves it unchanged.

    Digests are stored, so the way that they are made is part of the database's format.
    """
    digest = hashlib.sha256()
    for name, part in sorted(_parts(result), key=lambda named: named[0]):
        content = _canonical(part)
        digest.update(f"{name}\0{np.shape(part)}\0{len(content)}\0".encode())
        digest.update(content)
    return digest.hexdigest()


def differences(old: TrialResult, new: TrialResult) -> list[str]:
    """A phrase for each part that differs, such as `metric iou was 0.8 and is 0.7`."""
    before, after = dict(_parts(old)), dict(_parts(new))
    changes = (
        (name, _describe_change(before.get(name), after.get(name))) for name in before | after
    )
    return [f"{name} {change}" for name, change in changes if change]


def departures(old: TrialResult, new: TrialResult) -> list[str]:
    """The `differences` in what `old` holds: a later version may add to it, and reword notes."""
    picks = {pick.criterion: pick for pick in new.picks}
    tables = {
        name: [*map(_among, rows, old.tables[name]), *rows[len(old.tables[name]) :]]
        for name, rows in _among(new.tables, old.tables).items()
    }
    kept = replace(
        new,
        metrics=_among(new.metrics, old.metrics),
        arrays=_among(new.arrays, old.arrays),
        tables=tables,
        picks=[
            _as_of(picks[each.criterion], each) for each in old.picks if each.criterion in picks
        ],
        notes=old.notes,
    )
    return differences(old, kept)


def _among(new: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: new[name] for name in names if name in new}


def _as_of(new: Pick, old: Pick) -> Pick:
    judged, metrics = _among(new.judged, old.judged), _among(new.metrics, old.metrics)
    return replace(new, judged=judged, metrics=metrics)


def _parts(result: TrialResult) -> Iterator[tuple[str, Part]]:
    for name, value in result.metrics.items():
        yield f"metric {name}", np.array(value, dtype=float)
    for pick in result.picks:
        yield f"pick {pick.criterion}", np.array(pick.candidate, dtype=float)
        for kind, values in (("scores", {"": pick.score} | pick.judged), ("metrics", pick.metrics)):
            ordered = [values[name] for name in sorted(values)]
            yield f"{kind} of pick {pick.criterion}", np.array(ordered, dtype=float)
    if result.supports is not None:
        for column in fields(result.supports):
            dtype = np.uint8 if column.name == "bits" else float
            yield f"support {column.name}", np.asarray(getattr(result.supports, column.name), dtype)
    for name, array in result.arrays.items():
        yield f"array {name}", np.asarray(array)
    for name, rows in result.tables.items():
        yield f"table {name}", to_json(rows)
    yield "text of the notes", to_json([(note.level, note.text) for note in result.notes])
    yield "pairing key", result.pairing


def _canonical(part: Part) -> bytes:
    """SQL keeps neither the sign of zero nor the payload of a NaN, so neither counts."""
    if isinstance(part, str):
        return part.encode(errors="backslashreplace")
    if part.dtype.kind == "f":
        part = np.where(np.isnan(part), np.nan, part + 0.0)
    return part.tobytes()


def _describe_change(old: Part | None, new: Part | None) -> str | None:
    if old is None or new is None:
        return "is new" if old is None else "is gone"
    if np.shape(old) != np.shape(new):
        return f"had shape {np.shape(old)} and has {np.shape(new)}"
    if _canonical(old) == _canonical(new):
        return None
    if isinstance(old, str) or isinstance(new, str) or {old.dtype.kind, new.dtype.kind} != {"f"}:
        return "differs"
    if old.ndim == 0:
        return f"was {old.item()!r} and is {new.item()!r}"
    with np.errstate(invalid="ignore"):
        gap = np.nanmax(np.abs(old - new), initial=0)
    return f"differs by up to {gap:.3g}" if gap else "differs"

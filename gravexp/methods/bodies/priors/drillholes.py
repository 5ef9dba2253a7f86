"""The holes of a run, from the settings and from tables, in the axes of its survey."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.drillholes import Collars, read_collars, read_intervals, read_surveys
from gravexp.formats.files import errors_in
from gravexp.formats.georeferencing.frames import located
from gravexp.formats.survey import Placement
from gravexp.methods.bodies.priors.logs import HOST, UNKNOWN, Rock, rocks_of
from gravexp.methods.bodies.settings.priors import (
    Borehole,
    DrillholeTables,
    LoggedHole,
    PriorSettings,
)
from gravexp.methods.shared.wording import counted, exact, listed
from gravexp.store.records import Note

Spans = list[tuple[float, float]]
Log = dict[Rock, Spans]

_NEAR = 0.1
"""In survey widths: a collar farther than this from the stations is left out."""


def with_all_holes(
    priors: PriorSettings,
    bodies: Sequence[str],
    files: Mapping[str, bytes],
    placement: Placement,
    footprint: Floats,
) -> tuple[PriorSettings, list[Note]]:
    """The priors with the holes of the tables among `boreholes`, and azimuths counted from +y.

    `bodies` are the names that the settings give, and `footprint` the stations' limits on the map.
    """
    logged, notes = _from_tables(priors.drillholes, bodies, files, placement, footprint)
    turn = 0.0 if placement.azimuth is None else 90 - placement.azimuth
    holes = tuple(_turned(hole, turn) for hole in (*priors.boreholes, *logged))
    return priors.model_copy(update={"boreholes": holes}), notes


def _turned(hole: Borehole, turn: float) -> Borehole:
    survey = tuple((depth, azimuth + turn, dip) for depth, azimuth, dip in hole.bearings)
    return hole.model_copy(update={"survey": survey, "dip": 90.0, "azimuth": None})


def _from_tables(
    given: DrillholeTables,
    bodies: Sequence[str],
    files: Mapping[str, bytes],
    placement: Placement,
    footprint: Floats,
) -> tuple[list[LoggedHole], list[Note]]:
    if given.collars is None:
        return [], []
    with errors_in(given.collars, "priors.drillholes"):
        collars = read_collars(files[given.collars])
        collars, is_near = _placed(collars, given.crs, placement, footprint)
    with errors_in(given.surveys or given.collars):
        surveys = read_surveys(files[given.surveys]) if given.surveys else {}
        surveys = _with_collar_bearings(surveys, collars)
    logs = _read_logs(given, bodies, files, collars)
    holes = [
        hole
        for number, name in enumerate(collars.names)
        if is_near[number] and name in logs
        for hole in _holes(collars, number, surveys[name], logs[name])
    ]
    if not holes:
        raise InputError(
            f"{given.intervals}: it logs none of the holes near the survey in {given.collars}. "
            "The two must name the holes alike."
        )
    far = [name for name, near in zip(collars.names, is_near, strict=True) if not near]
    return holes, list(_notes(holes, far, [*surveys, *logs], collars.names, surveys))


def _placed(
    collars: Collars, crs: str | None, placement: Placement, footprint: Floats
) -> tuple[Collars, list[bool]]:
    """The collars in the survey's coordinates, and whether each is near it."""
    places, aside = collars.places, np.zeros(len(collars.names))
    if places.shape[1] == 2:
        crs = crs or ("EPSG:4326" if collars.in_degrees else None)
        places = located(places, placement, crs)
    if places.shape[1] < len(footprint):
        raise InputError("the survey is a map, so the collars need x and y.")
    if places.shape[1] > len(footprint):
        along, aside = places.T
        places = along[:, None]
    outside = np.maximum(footprint[:, 0] - places, places - footprint[:, 1]).max(axis=1)
    is_near = np.maximum(outside, np.abs(aside)) <= _NEAR * np.ptp(footprint, axis=1).max()
    if not is_near.any():
        raise InputError(
            f"no collar is near the survey: the first is at {exact(collars.places[0])}. Give them "
            "in the survey's coordinates, or name their system in priors.drillholes.crs."
        )
    return replace(collars, places=places), is_near.tolist()


def _with_collar_bearings(surveys: dict[str, Floats], collars: Collars) -> dict[str, Floats]:
    """A survey for every hole. It starts with the collar's bearing, if that is known."""
    surveys = dict(surveys)
    for name, azimuth, dip in zip(collars.names, collars.azimuth, collars.dip, strict=True):
        if np.isnan(azimuth) and abs(dip) < 90 and name not in surveys:
            raise InputError(f"the hole {name!r} has a dip of {dip:g}° and no azimuth.")
        if name not in surveys:
            surveys[name] = np.array([[0, np.nan_to_num(azimuth), np.nan_to_num(dip, nan=90)]])
        elif surveys[name][0, 0] > 0 and np.isfinite(azimuth + dip):
            surveys[name] = np.vstack([[0, azimuth, dip], surveys[name]])
    return surveys


def _read_logs(
    given: DrillholeTables, bodies: Sequence[str], files: Mapping[str, bytes], collars: Collars
) -> dict[str, Log]:
    """If the table has only the hits, the rest of each hole is the host."""
    assert given.intervals is not None
    logs: dict[str, Log] = defaultdict(lambda: defaultdict(list))
    with errors_in(given.intervals):
        intervals = read_intervals(files[given.intervals])
        only_hits = not (intervals.logs or given.hit or given.column) and given.cutoff is None
        rocks = (
            [given.body] * len(intervals.names) if only_hits else rocks_of(intervals, given, bodies)
        )
    for name, (top, bottom), rock in zip(
        intervals.names, intervals.spans.tolist(), rocks, strict=True
    ):
        if rock != UNKNOWN and bottom > top:
            logs[name][rock].append((top, bottom))
    for name, length in zip(collars.names, collars.length.tolist(), strict=True):
        ends = [bottom for spans in logs.get(name, {}).values() for _, bottom in spans]
        if only_hits and (length := float(np.nanmax([0.0, length, *ends]))):
            logs[name][HOST].append((0.0, length))
    return dict(logs)


def _holes(collars: Collars, number: int, survey: Floats, log: Log) -> Iterator[LoggedHole]:
    """One for each body that the hole hit. Where intervals overlap, a hit wins."""
    x, *y = collars.places[number].tolist()
    elevation = float(collars.elevation[number])
    hits = {rock: _joined(spans) for rock, spans in log.items() if rock != HOST}
    miss = _joined(log.get(HOST, []))
    for span in (span for spans in hits.values() for span in spans):
        miss = _without(miss, span)
    for body, hit in (hits or {None: []}).items():
        yield LoggedHole(
            name=collars.names[number],
            x=x,
            y=y[0] if y else None,
            collar=None if np.isnan(elevation) else elevation,
            survey=tuple((depth, azimuth % 360, dip) for depth, azimuth, dip in survey.tolist()),
            hit=tuple(hit),
            miss=tuple(miss),
            body=body,
        )
        miss = []


def _joined(spans: Spans) -> Spans:
    joined: Spans = []
    for top, bottom in sorted(spans):
        if joined and top <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], bottom))
        else:
            joined.append((top, bottom))
    return joined


def _without(spans: Spans, gap: tuple[float, float]) -> Spans:
    parts = [((top, min(end, gap[0])), (max(top, gap[1]), end)) for top, end in spans]
    return [(top, bottom) for pair in parts for top, bottom in pair if bottom > top]


def _notes(
    holes: list[LoggedHole],
    far: list[str],
    mentioned: list[str],
    collared: list[str],
    surveys: dict[str, Floats],
) -> Iterator[Note]:
    used, hit = ({hole.name for hole in holes if hole.hit or every} for every in (True, False))
    yield Note(
        f"Read {counted(len(used), 'logged hole')}, of which {len(hit)} hit a body. Azimuths were "
        "taken from grid north, and all dips as downwards."
    )
    if far:
        yield Note(f"Left out the holes far from the survey: {_some(far)}.")
    if strays := sorted(set(mentioned) - set(collared)):
        yield Note(f"Left out the holes that have no collar: {_some(strays)}.", "warning")
    dips = np.concatenate([survey[:, 2] for survey in surveys.values()])
    if (dips < 0).any() and ((dips > 0) & (dips < 90)).any():
        text = "The dips have both signs. Holes that were drilled upwards must be left out."
        yield Note(text, "warning")


def _some(names: list[str]) -> str:
    return listed(names if len(names) <= 6 else [*names[:5], f"{len(names) - 5} more"])

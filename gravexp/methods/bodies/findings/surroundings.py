"""What was found beside the bodies: the host, neighbours and blunders, as they are stored."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.shapes.kernels.state import (
    KIND,
    LOG_DEPTH,
    LOG_HOST,
    LOG_NUGGET,
    REACH_X,
    REACH_Y,
    STRENGTH,
    X,
    Y,
)
from gravexp.methods.bodies.host.solution import HostSolution
from gravexp.methods.shared.wording import counted, place_text, rounded
from gravexp.store.records import Note, Row, TrialResult

_LIKELY = 0.5
"""A neighbour or a blunder is listed if so large a share of the draws has it."""
_JUDGED_DRAWS, _MOST_NAMED = 200, 3
_NOTABLE_PEAK = 0.1
"""As a share of the anomaly's. A weaker source is part of the host's unevenness."""
_PLACE_PER_DEPTH = 0.2
"""A neighbour's place is known no better than to this share of its depth."""


def record_surroundings(solution: HostSolution, row: int) -> TrialResult:
    """The data are split for the support in `row`, beside the draws' mean neighbours."""
    trace, pools, basis = solution.trace, solution.pools, solution.problem.fit.basis
    weights = solution.scene.observations.forward.weights
    neighbours = pools.spread(trace.neighbours.mean(axis=0, dtype=float)[None])[0]
    blunders = trace.blunders.mean(axis=0, dtype=float)[pools.of_datum]
    rest = solution.ensemble.supports.background[row] @ solution.shapes - neighbours - blunders
    parts = {"neighbour": neighbours, "blunder": blunders, "host": rest - rest @ basis.T @ basis}
    tables = {"neighbours": _neighbours(solution), "blunders": _blunders(solution)}
    strengths = _host_strengths(solution)
    metrics = {name: float(len(rows)) for name, rows in tables.items()}
    metrics["host_rms"] = float(strengths[0])
    return TrialResult(
        metrics,
        {f"{name}_field": field / weights for name, field in parts.items()},
        tables,
        notes=[
            *_host_notes(solution, strengths),
            *_neighbour_notes(tables["neighbours"]),
            *_blunder_notes(tables["blunders"]),
        ],
    )


def _host_strengths(solution: HostSolution) -> Floats:
    """The median RMS of each channel's host, weighted. Beside a stated noise the nugget counts."""
    variances = np.exp(2 * solution.trace.spectra)
    is_stated = solution.scene.observations.errors is not None
    return np.sqrt(
        np.median(variances[..., LOG_HOST] + is_stated * variances[..., LOG_NUGGET], axis=0)
    )


def _first_sensors(solution: HostSolution) -> list[Any]:
    """The sensor in whose unit each channel is given."""
    observations = solution.scene.observations
    numbers = observations.forward.for_each_datum(range(len(observations.forward.sensors)))
    return [observations.forward.sensors[int(numbers[rows[0]])] for rows in observations.channels]


def _neighbours(solution: HostSolution) -> list[Row]:
    """Sources of one sign that lie within their depth of each other are one neighbour."""
    sources = solution.trace.sources[:: max(len(solution.trace.sources) // _JUDGED_DRAWS, 1)]
    draw, slot = np.nonzero(sources[..., STRENGTH])
    found, sensors = sources[draw, slot], _first_sensors(solution)
    places, depths = found[:, [X, Y]], np.exp(found[:, LOG_DEPTH])
    halves = depths * np.hypot(found[:, REACH_X], found[:, REACH_Y])
    sort = (found[:, KIND] + 1) * np.sign(found[:, STRENGTH])
    radii = np.maximum(depths, halves)
    gaps = np.hypot(*(places[:, axis, None] - places[:, axis] for axis in (0, 1)))
    near = (sort[:, None] == sort) & (gaps < np.minimum(radii[:, None], radii))
    peaks, rows = solution.surroundings.backdrop.channels["peak"], []
    is_map = solution.scene.space.grid.ndim == 3
    while near.size and near.sum(axis=1).max() >= _LIKELY * len(sources):
        group = near[near.sum(axis=1).argmax()].copy()
        near[group] = near[:, group] = False
        totals = np.bincount(draw[group], found[group, STRENGTH])
        peak, kind = np.median(totals[totals != 0]), int(found[group, KIND][0])
        chance = np.count_nonzero(totals) / len(sources)
        if chance >= _LIKELY and abs(peak) >= _NOTABLE_PEAK * peaks[kind]:
            x, y = np.median(places[group], axis=0).tolist()
            rows.append(
                {
                    "x": x,
                    "y": y if is_map else None,
                    "depth": float(np.median(depths[group])),
                    "length": 2 * float(np.median(halves[group])),
                    "peak": float(peak / sensors[kind].weight),
                    "unit": sensors[kind].unit,
                    "probability": chance,
                }
            )
    return sorted(rows, key=lambda row: (row["unit"], -abs(row["peak"])))


def _blunders(solution: HostSolution) -> list[Row]:
    errors, observations = solution.trace.blunders, solution.pools.observations
    forward, chances = observations.forward, np.mean(errors != 0, axis=0)
    numbers = forward.for_each_datum(range(len(forward.sensors))).astype(int)
    sizes = errors.mean(axis=0, dtype=float) / chances.clip(1e-9)
    wrong = np.flatnonzero(chances >= _LIKELY)
    return [
        {
            "x": float(forward.stations[datum, 0]),
            "y": float(forward.stations[datum, 1]) if forward.stations.shape[1] == 3 else None,
            "value": float(observations.values[datum]),
            "error": float(sizes[datum] / forward.weights[datum]),
            "unit": forward.sensors[numbers[datum]].unit,
            "probability": float(chances[datum]),
        }
        for datum in wrong[np.argsort(-np.abs(sizes[wrong]), kind="stable")]
    ]


def _host_notes(solution: HostSolution, strengths: Floats) -> Iterator[Note]:
    surroundings = solution.surroundings
    noises = np.sqrt(np.median(surroundings.noise_variances(solution.trace.spectra), axis=0))
    each = zip(
        strengths,
        noises,
        surroundings.backdrop.channels["peak"],
        _first_sensors(solution),
        strict=True,
    )
    for strength, noise, peak, sensor in each:
        if strength < noise:
            yield Note("The host rock is even: its field is weaker than the noise.")
        else:
            yield Note(
                "The host rock is uneven: its field is about "
                f"{rounded(strength / sensor.weight, 2)} {sensor.unit} RMS, {strength / peak:.0%} "
                "of the anomaly. The intervals allow for it."
            )


def _neighbour_notes(rows: list[dict[str, Any]]) -> Iterator[Note]:
    if rows:
        named = _named(rows, "peak", [row["depth"] * _PLACE_PER_DEPTH for row in rows])
        yield Note(
            f"Allowed for {counted(len(rows), 'neighbouring source')}: {named}. To seek one as a "
            "body, add it to `bodies`."
        )


def _blunder_notes(rows: list[dict[str, Any]]) -> Iterator[Note]:
    if rows:
        text = f"Gave no weight to {counted(len(rows), 'reading')} that may be wrong, by "
        yield Note(f"{text}{_named(rows, 'error', [0.1] * len(rows))}.", "warning")


def _named(rows: list[dict[str, Any]], column: str, precisions: list[float]) -> str:
    """Each place is rounded to the greatest power of ten, in metres, within its precision."""
    named = [
        f"{rounded(row[column], 2)} {row['unit']} at "
        + place_text(
            round(row[axis], -math.floor(math.log10(precision))) + 0.0
            for axis in "xy"
            if row[axis] is not None
        )
        for row, precision in zip(rows[:_MOST_NAMED], precisions, strict=False)
    ]
    return "; ".join(named) + f"; and {len(rows) - len(named)} more" * (len(rows) > len(named))

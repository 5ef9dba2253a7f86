"""Single readings that stand out from all around them, as a slip in typing or levelling would."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.wording import listed, place_text, rounded
from gravexp.store.records import Note

_NEIGHBOURS = {1: 8, 2: 16}
"""How many stations predict one between them, on a profile and on a map."""
_STANDING_OUT = 8.0
"""In standard deviations of the prediction."""
_PAIR_STANDING_OUT, _PAIR_SHARE = 30.0, 0.3
"""The bars for a reading that stands out only once the wildest station near it is left out."""
_LEAST_SHARE = 0.05
"""Of the range of the values. A smaller spike hardly moves a body."""
_MOST_NAMED, _MOST_TESTED = 3, 200
_PASSES = 3
"""A huge spike hides lesser ones."""


def despiked(observations: Observations) -> Observations:
    """With each spike brought down to what its neighbours suggest, for fits by least squares."""
    values = observations.values.copy()
    for sensor, rows in zip(observations.forward.sensors, observations.forward.rows, strict=True):
        for _ in range(_PASSES):
            stations, excess = find_spikes(sensor.stations[:, :-1], values[rows])
            values[rows][stations] -= excess
            if not len(stations):
                break
    return replace(observations, values=values)


def warn_of_spikes(observations: Observations) -> list[Note]:
    """A body would send an arm up to a spike, and the first hole would follow it."""
    notes = []
    for sensor, rows in zip(observations.forward.sensors, observations.forward.rows, strict=True):
        places = sensor.stations[:, :-1]
        stations, excess = find_spikes(places, observations.values[rows])
        named = [
            f"at {place_text(places[station])} by {rounded(by, 2)} {sensor.unit}"
            for station, by in zip(stations[:_MOST_NAMED], excess, strict=False)
        ]
        if more := len(stations) - len(named):
            named.append(f"at {more} more")
        if named:
            text = (
                f"A single reading differs sharply from those around it: {listed(named)}. If that "
                "is an error, delete its row or use host=auto: it can spoil the fit, or draw "
                "the body up to itself."
            )
            notes.append(Note(text, "warning"))
    return notes


def find_spikes(places: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The stations far off a quadratic through their neighbours, and by how much; worst first.

    A real anomaly that several stations see makes the quadratic fit badly too, and so passes.
    """
    from scipy.spatial import KDTree

    count = _NEIGHBOURS[places.shape[1]]
    if len(values) < 2 * count:
        return np.zeros(0, int), np.zeros(0)
    nearest = KDTree(places).query(places, count + 1)[1]
    # Of two stations in one place, either may come first.
    others = np.argsort(nearest == np.arange(len(values))[:, None], axis=1, kind="stable")
    neighbours = np.take_along_axis(nearest, others[:, :count], axis=1)
    suspects = np.argsort(-np.abs(values - np.median(values[neighbours], axis=1)))[:_MOST_TESTED]
    groups = np.column_stack([suspects, neighbours[suspects]])
    excess, spread = _off_the_trend(places[groups], values[groups])
    is_spike = np.abs(excess) > np.maximum(_STANDING_OUT * spread, _LEAST_SHARE * np.ptp(values))
    rest = _without_wildest(groups, values)  # two wrong readings hide each other
    off, spread = _off_the_trend(places[rest], values[rest])
    is_in_pair = np.abs(off) > np.maximum(_PAIR_STANDING_OUT * spread, _PAIR_SHARE * np.ptp(values))
    excess = np.where(is_spike, excess, off)
    worst_first = np.argsort(-np.abs(excess))
    found = worst_first[(is_spike | is_in_pair)[worst_first]]
    return suspects[found], excess[found]


def _without_wildest(groups: Ints, values: Floats) -> Ints:
    """Rows of a station and its neighbours, less the neighbour farthest from their median."""
    medians = np.median(values[groups], axis=1, keepdims=True)
    wildest = 1 + np.abs(values[groups[:, 1:]] - medians).argmax(axis=1, keepdims=True)
    return groups[np.arange(groups.shape[1]) != wildest].reshape(len(groups), -1)


def _off_the_trend(places: Floats, values: Floats) -> tuple[Floats, Floats]:
    """For each row: its first value less what the others predict, and the deviation of that."""
    offsets = places - places.mean(axis=1, keepdims=True)
    reach = np.abs(offsets).max(axis=(1, 2), keepdims=True)
    is_spread = np.ptp(places, axis=1).any(axis=1)
    offsets /= np.where(reach, reach, 1)
    first, second = np.triu_indices(offsets.shape[2])
    shapes = np.dstack([np.ones(values.shape), offsets, offsets[..., first] * offsets[..., second]])
    inverse = np.linalg.pinv(shapes[:, 1:], 1e-10)
    residual = values - (shapes @ (inverse @ values[:, 1:, None]))[..., 0]
    variance = np.square(residual[:, 1:]).sum(axis=1) / (values.shape[1] - 1 - shapes.shape[2])
    leverage = np.square(shapes[:, :1] @ inverse).sum(axis=(1, 2))
    return is_spread * residual[:, 0], is_spread * np.sqrt(variance * (1 + leverage))

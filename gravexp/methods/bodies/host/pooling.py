"""A dense survey as fewer means of neighbouring readings, so that none is thrown away.

The host's modes take memory by the square of the data, and time by their cube.
"""

from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.forward import Forward

MOST_DATA = 2_500


@dataclass(frozen=True)
class Pools:
    observations: Observations
    """Each datum is the mean of one pool, at its mean position."""
    of_datum: Ints
    origin: Observations

    def means(self, values: Floats) -> Floats:
        """(..., pools) from (..., data)."""
        if self.observations is self.origin:
            return values
        order, sizes = np.argsort(self.of_datum, kind="stable"), np.bincount(self.of_datum)
        return np.add.reduceat(values[..., order], np.cumsum(sizes) - sizes, axis=-1) / sizes

    def spread(self, fields: Floats) -> Floats:
        """(n, data) from smooth fields (n, pools), linear between the pools."""
        if self.observations is self.origin:
            return fields
        pairs = zip(self.observations.forward.rows, self.origin.forward.rows, strict=True)
        places, targets = self.observations.stations[:, :-1], self.origin.stations[:, :-1]
        return np.hstack(
            [_between(places[own], fields[:, own], targets[all_]) for own, all_ in pairs]
        )


def pool(observations: Observations, most: int = MOST_DATA) -> Pools:
    """A survey of no more than `most` data stays as it is."""
    count = len(observations.values)
    if count <= most:
        return Pools(observations, np.arange(count), observations)
    forward, numbers, first = observations.forward, [], 0
    for sensor in forward.sensors:
        own = _squares(sensor.stations[:, :-1], most * len(sensor.stations) // count)
        numbers.append(first + own)
        first += own.max() + 1
    pools = Pools(replace(observations), np.concatenate(numbers), observations)
    stations = pools.means(observations.stations.T).T
    sensors = [
        replace(sensor, stations=stations[own.min() : own.max() + 1].copy())
        for sensor, own in zip(forward.sensors, numbers, strict=True)
    ]
    errors = observations.errors
    if errors is not None:
        errors = np.sqrt(pools.means(errors**2) / np.bincount(pools.of_datum))
    values = pools.means(observations.values)
    pooled = Observations(Forward(tuple(sensors)), observations.terrain, values, errors)
    return replace(pools, observations=pooled)


def _squares(places: Floats, most: int) -> Ints:
    """The number of each place's square, among the smallest squares of which `most` hold all."""
    side = np.ptp(places, axis=0).max() / most
    while True:
        corners = np.floor((places - places.min(axis=0)) / side)
        numbers = np.unique(corners, axis=0, return_inverse=True)[1].ravel()
        if numbers.max() < most:
            return numbers
        side *= max(1.02, (numbers.max() / most) ** 0.5)


def _between(places: Floats, fields: Floats, targets: Floats) -> Floats:
    from scipy.interpolate import RBFInterpolator

    return RBFInterpolator(places, fields.T, kernel="linear")(targets).T

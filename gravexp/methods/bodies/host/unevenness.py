"""Where the ground is much rougher than elsewhere.

Magnetic surveys above all are quiet in most places and wild in a few, often over the body itself.
One strength for the whole host would take the wild places for blunders, or twist the body to fit
them.
"""

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.bodies.survey.observations import Observations

_NEIGHBOURS = {1: 8, 2: 14}
_USUAL_SPREAD = 2.0
"""An even host's roughness seldom exceeds its median by more than this factor."""
_NOTABLE, _NOTABLE_SHARE = 1.5, 0.02


def host_envelope(observations: Observations, residual: Floats) -> Floats | None:
    """A factor of at least 1 on the host at each datum; None if it is the same everywhere."""
    forward = observations.forward
    errors = forward.weights * (0 if observations.errors is None else observations.errors)
    parts = [
        _envelope(forward.stations[rows, :-1], residual[rows], errors[rows])
        for rows in forward.rows
    ]
    envelope = np.concatenate(parts)
    return envelope if np.mean(envelope > _NOTABLE) > _NOTABLE_SHARE else None


def _envelope(places: Floats, values: Floats, errors: Floats) -> Floats:
    """From how far each value lies off the plane through those around it, beyond stated errors."""
    from scipy.spatial import KDTree

    count = _NEIGHBOURS[places.shape[1]]
    if len(values) < 5 * count:
        return np.ones(len(values))
    near = KDTree(places).query(places, count)[1]
    terms = np.concatenate([np.ones((*near.shape, 1)), places[near] - places[:, None]], axis=2)
    departures = np.abs(values - (np.linalg.pinv(terms)[:, 0] * values[near]).sum(axis=1))
    roughness = np.quantile(departures[near], 0.75, axis=1)[near].mean(axis=1)
    usual = np.maximum(errors[near].max(axis=1)[near].mean(axis=1), np.median(roughness))
    return np.maximum(roughness / (_USUAL_SPREAD * usual + 1e-300), 1)

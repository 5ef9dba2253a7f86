"""What the warm-up settles: the directions of the steps, which modes matter, and the least host."""

import math
from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.shapes.kernels.sweep import Trace
from gravexp.bodies.shapes.surroundings import Surroundings

_WIDENING = 0.25
"""Directions are lengthened by this power of the draws' variance along them; 1/2 would trust the
draws wholly."""
_LOST_INFORMATION, _MODES_AT_ONCE = 0.5, 32
_HOST_BY_NEIGHBOURS, _JUDGED_DRAWS = 0.5, 12


def directions_from(curvatures: Sequence[Floats], scales: Floats) -> Floats:
    """As `Pace.root`. None is longer than the `scales` of the prior allow."""
    stiffnesses, axes = _principal_axes(np.mean(curvatures, axis=0), scales)
    return np.ascontiguousarray(axes * scales / np.sqrt(stiffnesses)[:, None])


def narrowness(curvature: Floats, scales: Floats) -> float:
    """The log of how many times less room than the prior the data leave here, after Laplace."""
    return float(np.log(_principal_axes(curvature, scales)[0]).sum() / 2)


def _principal_axes(curvature: Floats, scales: Floats) -> tuple[Floats, Floats]:
    """The stiffness along each, and the axes as rows, in units in which the prior's is 1."""
    values, vectors = np.linalg.eigh(curvature * np.outer(scales, scales))
    return np.abs(values).clip(1), vectors.T


def widened(root: Floats, parameters: Floats) -> Floats:
    """Along a bent ridge the draws spread much further than its mean curvature says."""
    values, vectors = np.linalg.eigh(np.cov((parameters @ np.linalg.inv(root)).T))
    return np.ascontiguousarray((vectors * values.clip(1) ** _WIDENING).T @ root)


def first_idle_mode(fields: Floats, precision: Floats) -> int:
    """From here on the draws' `fields` differ by less than the data can tell."""
    from_each_on = np.cumsum((fields.var(axis=0) * precision)[::-1])[::-1]
    needed = 1 + np.count_nonzero(from_each_on > _LOST_INFORMATION)
    return min(_MODES_AT_ONCE * math.ceil(needed / _MODES_AT_ONCE), len(precision))


def least_hosts(surroundings: Surroundings, trace: Trace) -> Floats:
    """The RMS that each channel's host must have: a share of the spread of the neighbours' field.

    What lies all around a body may lie under it too, where no neighbour may be. Else a few
    neighbours could explain away folds or lumps, and leave the body no room for doubt.
    """
    some = trace.neighbours[:: max(len(trace.energy) // _JUDGED_DRAWS, 1)]
    fields = some @ surroundings.backdrop.analysis @ surroundings.synthesis
    channels = [surroundings.backdrop.channel_of == n for n in range(len(surroundings.channels))]
    return _HOST_BY_NEIGHBOURS * np.array([np.median(_spread(fields[:, own])) for own in channels])


def _spread(fields: Floats) -> Floats:
    """From the quartiles, so that it is the RMS of folds, but much less for one lone neighbour."""
    low, high = np.quantile(fields, [0.25, 0.75], axis=1)
    return (high - low) / 1.35

"""What lies in the data beside the bodies, and one chain's present account of it."""

import math
from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.bodies.engine.random import uniform
from gravexp.jit import inline_kernel
from gravexp.jit.lanes import zeros_in_lanes

CHANNEL = np.dtype(
    [
        ("noise", "f8"),  # the least deviation of white noise
        ("peak", "f8"),  # of the anomaly
        ("peakedness", "f8"),  # the bodies' peak field over the length of their modes
        ("least_host", "f8"),  # its RMS; the warm-up may raise it
        ("layers", "i8"),
        ("bins", "i8", 2),
        ("shallowest", "f8"),  # of a neighbour
    ],
    align=True,
)
"""The data that one rock property explains, and which so share a host and neighbours."""
LOG_HOST, SLOPE, CURVATURE, LOG_NUGGET = range(4)
"""A channel's spectrum. The nugget is what looks like white noise, beyond any that was stated."""
X, Y, LOG_DEPTH, REACH_X, REACH_Y, KIND, STRENGTH, SOURCE = range(8)
"""A neighbour: a level line of sources, which reaches to either side by so many of its depths. Its
kind is its channel, and its strength its peak field."""
MOST_NEIGHBOURS = 10
JUMPS = 4
"""How many births or deaths of a neighbour an update tries."""
TALLY = np.dtype([("seed", "u8"), ("neighbours", "i8"), ("step", "f8"), ("sweeps", "i8")])


class Backdrop(NamedTuple):
    """For m data in k modes. Modes of nearly equal variance share a bin."""

    channels: Any
    data: Floats
    analysis: Floats
    """(m, k): the modes of each datum."""
    analysis_blocks: Floats
    """The same, for `project`."""
    bin_of: Ints
    bin_sizes: Floats
    bin_layers: Floats
    """(bins, layers): the variance that each layer of a host gives."""
    bin_shares: Floats
    """(m, bins): the sum of the squares of a datum's modes."""
    channel_of: Ints
    """(m)"""
    sensors: Floats
    """(3, m)"""
    responses: Floats
    """(channels, terms, m)"""
    area: Floats
    """(2, 2): where on the map a neighbour may be."""
    deepest: float
    is_map: bool


class Account(NamedTuple):
    tally: Any
    """(1) of `TALLY`."""
    spectra: Floats
    """(channels, 4)"""
    variances: Floats
    """(bins)"""
    sources: Floats
    """(MOST_NEIGHBOURS, SOURCE)"""
    source_fields: Floats
    """(MOST_NEIGHBOURS, m), each with a peak of 1."""
    source_modes: Floats
    blunders: Floats
    """(m): the gross error of each datum; mostly 0."""
    residual: Floats
    """(k): what is left to the host and the noise."""
    plans: Floats
    """(b, 5): where each body usually lies, as the centre and the matrix of an ellipse."""


class Scratch(NamedTuple):
    """One chain's room for its sweeps, whose kernels allocate nothing and so compile sooner."""

    root: Floats
    """(MOST_NEIGHBOURS, MOST_NEIGHBOURS)"""
    trajectory: Floats
    """(4, parameters)"""
    old_field: Floats
    sizes: Floats
    proposal_rows: Ints
    """For each move of a neighbour and each of the `JUMPS`, as are the next three."""
    sources: Floats
    source_fields: Floats
    source_modes: Floats
    spectrum: Floats
    """Four rows, each long enough for the bins, the layers or a spectrum."""


def new_scratch(backdrop: Backdrop, bodies: int, parameters: int) -> Scratch:
    (data, modes), turns = backdrop.analysis.shape, MOST_NEIGHBOURS + JUMPS
    return Scratch(
        np.zeros((MOST_NEIGHBOURS, MOST_NEIGHBOURS)),
        np.zeros((4, parameters)),
        np.zeros(modes),
        np.zeros(bodies),
        np.zeros(turns, np.int64),
        np.zeros((turns, SOURCE)),
        np.zeros((turns, data), np.float32),
        zeros_in_lanes(turns, modes),
        np.zeros((4, max(*backdrop.bin_layers.shape, 4))),
    )


@inline_kernel
def normal(stream: Any) -> float:
    return math.sqrt(-2 * math.log(1 - uniform(stream))) * math.cos(2 * math.pi * uniform(stream))


@inline_kernel
def log_uniform(stream: Any, low: float, high: float) -> float:
    return low * (high / low) ** uniform(stream)


@inline_kernel
def accepts(stream: Any, gain: float) -> bool:
    """Metropolis's rule, for a gain in log probability. It refuses NaN."""
    return gain > math.log(1 - uniform(stream))


@inline_kernel
def evidence(power: float, overlap: float, deviation: float) -> tuple[float, float, float]:
    """For a field of unknown strength, normal with that deviation: the log of the likelihood over
    that without it, and the mean and deviation of the strength given the data.

    `power` is the field's weighted sum of squares, and `overlap` its product with the residual.
    """
    precision = power + 1 / deviation**2
    gain = (overlap**2 / precision - math.log(precision * deviation**2)) / 2
    return gain, overlap / precision, 1 / math.sqrt(precision)

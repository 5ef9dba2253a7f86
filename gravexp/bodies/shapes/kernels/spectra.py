"""Updating each host's strength and spectrum, and the white noise, given the residual."""

import math
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.engine.random import below
from gravexp.bodies.shapes.kernels.frame import clear, dot
from gravexp.bodies.shapes.kernels.state import (
    CURVATURE,
    LOG_HOST,
    LOG_NUGGET,
    SLOPE,
    Account,
    Backdrop,
    accepts,
    log_uniform,
    normal,
)
from gravexp.jit import inline_kernel, subroutine
from gravexp.jit.elementary import log
from gravexp.physics.host import layer_shares, spectrum_energy, strength_energy

WEAKEST = 1e-3
"""The least RMS of a host or a nugget, as a share of the peak: as good as none."""
_PROPOSALS = 24


@subroutine
def update_spectra(backdrop: Backdrop, account: Account, length: float, room: Floats) -> float:
    """`length` is that of the bodies' modes. Returns the energy of the residual and the spectra."""
    squares, total = room[3], 0.0
    clear(squares)
    for mode in range(len(account.residual)):
        squares[backdrop.bin_of[mode]] += account.residual[mode] ** 2
    for number in range(len(backdrop.channels)):
        channel = backdrop.channels[number]
        bins = slice(channel.bins[0], channel.bins[1])
        total += _walk(
            account.tally[0],
            channel,
            backdrop.bin_layers[bins],
            backdrop.bin_sizes[bins],
            squares[bins],
            channel.peakedness * length,
            account.spectra[number],
            account.variances[bins],
            room,
        )
    return total


@inline_kernel
def _walk(
    stream: Any,
    channel: Any,
    layers: Floats,
    sizes: Floats,
    squares: Floats,
    body_peak: float,
    spectrum: Floats,
    variances: Floats,
    room: Floats,
) -> float:
    shares, tried, trial = room[0, : channel.layers], room[1], room[2]
    energy = np.inf
    for proposal in range(_PROPOSALS + 1):
        for i in range(4):
            trial[i] = spectrum[i]
        if proposal:
            _propose(stream, layers[below(stream, len(layers))], shares, trial)
        layer_shares(trial[SLOPE], trial[CURVATURE], shares)
        white, host = (
            channel.noise**2 + math.exp(2 * trial[LOG_NUGGET]),
            math.exp(2 * trial[LOG_HOST]),
        )
        cost = _prior_energy(trial, channel, body_peak)
        for i in range(len(sizes)):
            tried[i] = white + host * dot(shares, layers[i])
        for i in range(len(sizes)):
            cost += (sizes[i] * log(tried[i]) + squares[i] / tried[i]) / 2
        if not proposal or accepts(stream, energy - cost):
            energy = cost
            for i in range(4):
                spectrum[i] = trial[i]
            for i in range(len(sizes)):
                variances[i] = tried[i]
    return energy


@inline_kernel
def _propose(stream: Any, pivot: Floats, shares: Floats, spectrum: Floats) -> None:
    """The spectrum turns about one bin, since the data fix parts of it and not its sum."""
    entry = below(stream, 4)
    step = normal(stream) * log_uniform(stream, 0.05, 3.0)
    layer_shares(spectrum[SLOPE], spectrum[CURVATURE], shares)
    before = dot(shares, pivot)
    spectrum[entry] += step
    layer_shares(spectrum[SLOPE], spectrum[CURVATURE], shares)
    spectrum[LOG_HOST] += math.log(before / dot(shares, pivot)) / 2


@inline_kernel
def _prior_energy(spectrum: Floats, channel: Any, body_peak: float) -> float:
    host, nugget = math.exp(spectrum[LOG_HOST]), math.exp(spectrum[LOG_NUGGET])
    if min(host, nugget) < WEAKEST * channel.peak or host < channel.least_host:
        return np.inf
    strength = strength_energy(host / body_peak)[0]
    return strength + spectrum_energy(spectrum[SLOPE], spectrum[CURVATURE])

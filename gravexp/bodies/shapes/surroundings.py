"""The data, and the model of all that they hold beside the bodies.

data = bodies + neighbours + host + a free background + noise + blunders
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.bodies.engine.projection import in_blocks
from gravexp.bodies.shapes.kernels.state import CHANNEL, LOG_NUGGET, Backdrop
from gravexp.jit.lanes import zeros_in_lanes
from gravexp.physics.host import HostModes, host_modes
from gravexp.physics.point_sources import TERMS, gravity_response, in_three_axes
from gravexp.threads import map_in_threads

_BIN_GROWTH = 1.12
_CELLS_AT_ONCE = 2048
_LEAST_NOISE = 0.002
"""As a share of the peak, where no noise is stated: cells draw no body more finely than this."""
_BEYOND, _DEEPEST_NEIGHBOUR, _SHALLOWEST_NEIGHBOUR = 0.1, 0.2, 2.0
"""Where neighbours may be: in widths of the survey, and in depths of the host's top layer."""


@dataclass(frozen=True)
class Channel:
    """The m data that one rock property explains, all on one scale."""

    stations: Floats
    values: Floats
    background: Floats
    """(q, m): the shapes of the regional field."""
    anomaly: Floats
    """A rough field of the bodies, which sets the scale of neighbours and blunders."""
    noise: Floats | None = None
    """The instrument's deviation at each station, or its covariance; inferred if not given."""
    response: Floats | None = None
    """As in `physics.point_sources`; gravity by default."""
    clearance: float = 0.0
    envelope: Floats | None = None
    """A factor on the host and the noise at each station, where some places are rougher."""
    blunders: Floats | None = None
    """A first guess at the gross error of each datum."""

    @property
    def level(self) -> float:
        """The RMS of the stated noise; 0 if there is none."""
        if self.noise is None:
            return 0.0
        return float(
            np.sqrt(np.mean(self.noise**2 if self.noise.ndim == 1 else self.noise.diagonal()))
        )


@dataclass(frozen=True)
class Surroundings:
    """The channels' data stand side by side, and their modes are shuffled, the smoothest first."""

    channels: Sequence[Channel]
    backdrop: Backdrop
    analysis: Floats
    """(m, k), in double precision."""
    synthesis: Floats
    """(k, m)"""
    channel_of_mode: Ints

    @property
    def values(self) -> Floats:
        return np.concatenate([channel.values for channel in self.channels])

    @property
    def first_blunders(self) -> Floats:
        own = [0 * c.values if c.blunders is None else c.blunders for c in self.channels]
        return np.concatenate(own)

    def modes_of(self, sensitivity: Floats, threads: int = 1) -> Floats:
        """(kinds, cells, k) from (kinds, cells, m), as `zeros_in_lanes` lays them out."""
        analysis = self.backdrop.analysis
        modes = zeros_in_lanes(*sensitivity.shape[:2], analysis.shape[1])

        def transform(first: int) -> None:
            cells = slice(first, first + _CELLS_AT_ONCE)
            rows = sensitivity[:, cells].astype(np.float32, copy=False)
            modes[:, cells, : analysis.shape[1]] = rows @ analysis

        map_in_threads(transform, range(0, sensitivity.shape[1], _CELLS_AT_ONCE), threads)
        return modes

    def guessed_variances(self, host: float, nugget: float) -> Floats:
        """Of each bin, for an even spectrum. The two RMS are shares of the peak."""
        channels = self.backdrop.channels
        channels = np.repeat(channels, np.diff(channels["bins"]).ravel())
        spectrum = self.backdrop.bin_layers.sum(axis=1) / channels["layers"]
        return channels["noise"] ** 2 + channels["peak"] ** 2 * (host**2 * spectrum + nugget**2)

    def noise_variances(self, spectra: Floats) -> Floats:
        """(..., channels). Beside a stated noise the nugget is geology; else it is the noise."""
        is_inferred = np.array([channel.noise is None for channel in self.channels])
        nuggets = np.exp(2 * spectra[..., LOG_NUGGET])
        return self.backdrop.channels["noise"] ** 2 + is_inferred * nuggets


def model_surroundings(channels: Sequence[Channel]) -> Surroundings:
    from scipy.linalg import block_diag

    parts = [
        host_modes(c.stations, c.background, c.noise, c.response, c.clearance, c.envelope)
        for c in channels
    ]
    counts = [len(part.analysis) for part in parts]
    order = np.argsort(np.concatenate([np.arange(count) for count in counts]), kind="stable")
    analysis = np.ascontiguousarray(block_diag(*(part.analysis for part in parts))[order].T)
    bins = [_bins(count) for count in counts]
    firsts = np.cumsum([0, *(own[-1] + 1 for own in bins)])
    bin_of = np.concatenate([own + first for own, first in zip(bins, firsts, strict=False)])[order]
    members = np.eye(firsts[-1])[bin_of]
    layers = np.zeros((sum(counts), max(len(part.depths) for part in parts)))
    for part, stop in zip(parts, np.cumsum(counts), strict=True):
        layers[stop - len(part.analysis) : stop, : len(part.depths)] = part.layers.T
    stations = in_three_axes(np.vstack([channel.stations for channel in channels]))
    channel_of = np.repeat(np.arange(len(channels)), [len(c.values) for c in channels])
    responses = np.zeros((len(channels), TERMS, len(stations)))
    for number, c in enumerate(channels):
        own = gravity_response(c.stations) if c.response is None else c.response
        responses[number][:, channel_of == number] = own / np.abs(own).max()
    is_map, sides = channels[0].stations.shape[1] == 3, np.ptp(stations[:, :2], axis=0)
    margins = _BEYOND * sides.max() * np.array([1, is_map])
    records = _records(channels, parts, firsts)
    backdrop = Backdrop(
        records,
        np.concatenate([channel.values for channel in channels]) @ analysis,
        analysis.astype(np.float32),
        in_blocks(analysis.T),
        bin_of,
        members.sum(axis=0),
        members.T @ layers[order] / members.sum(axis=0)[:, None],
        np.square(analysis) @ members,
        channel_of,
        np.ascontiguousarray(stations.T),
        responses,
        np.column_stack(
            [stations[:, :2].min(axis=0) - margins, stations[:, :2].max(axis=0) + margins]
        ),
        max(_DEEPEST_NEIGHBOUR * float(sides.max()), 2 * float(records["shallowest"].max())),
        is_map,
    )
    synthesis = block_diag(*(part.synthesis for part in parts))[order]
    channel_of_mode = np.repeat(np.arange(len(channels)), counts)[order]
    return Surroundings(channels, backdrop, analysis, synthesis, channel_of_mode)


def _bins(count: int) -> Ints:
    """The bin of each mode: one each at first, and ever more as the spectrum flattens."""
    return np.unique(
        (np.log1p(np.arange(count)) / np.log(_BIN_GROWTH)).astype(int), return_inverse=True
    )[1]


def _records(channels: Sequence[Channel], parts: Sequence[HostModes], firsts: Ints) -> Any:
    records = np.zeros(len(channels), CHANNEL)
    modes = [part.analysis @ c.anomaly for c, part in zip(channels, parts, strict=True)]
    length = np.linalg.norm(np.concatenate(modes))
    for number, (record, channel, part) in enumerate(zip(records, channels, parts, strict=True)):
        # What a free background can take of an anomaly does not make it stand out.
        record["peak"] = peak = np.ptp(modes[number] @ part.synthesis)
        record["noise"] = channel.level or _LEAST_NOISE * peak
        record["peakedness"], record["layers"] = peak / length, len(part.depths)
        record["bins"] = firsts[number : number + 2]
        record["shallowest"] = _SHALLOWEST_NEIGHBOUR * part.depths[0]
    return records

"""Uneven host rock, as a Gaussian random field at the stations.

The host is a stack of independent layers of random sources, at depths that double from about the
stations' spacing to a third of the survey's width. Its spectrum is the share of each layer, whose
logarithm is a parabola in the logarithm of depth. All such covariances are nearly diagonal in the
eigenvectors of a middling one, so a model's fields are turned into those **modes** once, and its
likelihood is then a weighted sum of squares whatever the spectrum.
"""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.jit import inline_kernel
from gravexp.physics.background import orthonormal
from gravexp.physics.point_sources import point_fields

_SHALLOWEST = 0.6
"""As a share of the stations' spacing. What lies above it looks like white noise."""
_DEEPEST = 1 / 3
_SOURCES_PER_STATION, _FEWEST_SOURCES = 3, 3000
"""How many sources the shallowest layer may take, which limits how shallow it is."""

_LOCAL_LAYERS = 3
_MARGIN = 2.0
"""How far a layer reaches beyond the stations, in its depths."""
SLOPE_PRIOR, CURVATURE_PRIOR = (
    (1.0, 2.0),
    (1.0, 1.5),
)
"""Means and deviations. They allow anything from a thin rough cover to deep broad masses."""
_USUAL_SHARE, _TAIL = 0.12, 3.0


@dataclass(frozen=True)
class HostModes:
    """k modes of m data, in which noise is white, a free background is gone, and the host is
    uncorrelated. The smoothest come first."""

    analysis: Floats
    """(k, m): `analysis @ data` gives their modes."""
    synthesis: Floats
    """(k, m): `modes @ synthesis` gives the data back, less their background."""
    layers: Floats
    """(layers, k): the variance in each mode of each layer, if its field has an RMS of 1."""
    depths: Floats
    """(layers): in metres below the stations."""


def host_modes(
    stations: Floats,
    background: Floats,
    noise: Floats | None = None,
    response: Floats | None = None,
    clearance: float = 0.0,
    envelope: Floats | None = None,
) -> HostModes:
    """The modes of a survey, whose `background` shapes (q, m) are free.

    `noise` gives the pattern of its errors: a deviation for each station, or a covariance. It is
    scaled to an RMS of 1, so noise of RMS σ has the variance σ² in every mode. `response` is as in
    `point_sources`, gravity by default, and `clearance` the stations' height above the ground.
    `envelope` is a factor at each station on the noise and, ever less, on the shallowest layers.
    """
    count = len(stations)
    whiten, colour = _whitening(np.ones(count) if noise is None else noise)
    envelope = np.ones(count) if envelope is None else envelope
    whiten, colour = (whiten.T / envelope).T, colour * envelope
    trends = orthonormal(_apply(background, whiten))
    depths = layer_depths(stations, clearance)
    layers = []
    for number, depth in enumerate(depths):
        fields = point_fields(_layer_sources(stations, depth), stations, response)
        fields = _apply(fields * envelope ** max(1 - number / _LOCAL_LAYERS, 0), whiten)
        fields -= fields @ trends.T @ trends
        layers.append((fields * np.sqrt(count / np.square(fields).sum())).astype(np.float32))
    middling = np.sum([layer.T @ layer for layer in layers], axis=0, dtype=float)
    middling -= count * trends.T @ trends  # which sends the background to the end
    modes = np.linalg.eigh(middling)[1].T[: len(trends) - 1 if len(trends) else None : -1]
    modes = modes - modes @ trends.T @ trends  # single precision left a trace of it
    single = modes.T.astype(np.float32)
    variances = np.array([np.square(layer @ single).sum(axis=0, dtype=float) for layer in layers])
    return HostModes(_apply(modes, whiten.T), _apply(modes, colour), variances, depths)


def layer_depths(stations: Floats, clearance: float = 0.0) -> Floats:
    """The depths of the host's layers below the stations, in metres, rising."""
    from scipy.spatial import KDTree

    places = np.unique(stations[:, :-1], axis=0)
    sides = np.ptp(places, axis=0)
    nearest = float(KDTree(places).query(places, 2)[0][:, 1].mean())
    most = max(_SOURCES_PER_STATION * len(places), _FEWEST_SOURCES)
    affordable = (sides.clip(nearest).prod() / most) ** (1 / len(sides))
    shallowest = max(1.5 * _SHALLOWEST * nearest, affordable, clearance)
    deepest = max(_DEEPEST * sides.max(), 2 * shallowest)
    return np.geomspace(shallowest, deepest, 1 + round(np.log2(deepest / shallowest)))


@inline_kernel
def layer_shares(slope: float, curvature: float, shares: Floats) -> None:
    """Fill `shares` with each layer's part of the host's variance; `shares @ layers` is its
    spectrum."""
    total = 0.0
    for layer in range(len(shares)):
        place = 2 * layer / (len(shares) - 1) - 1
        shares[layer] = np.exp(slope * place - curvature * place * place)
        total += shares[layer]
    for layer in range(len(shares)):
        shares[layer] /= total


@inline_kernel
def spectrum_energy(slope: float, curvature: float) -> float:
    """The negative logarithm of a spectrum's prior."""
    first = (slope - SLOPE_PRIOR[0]) / SLOPE_PRIOR[1]
    second = (curvature - CURVATURE_PRIOR[0]) / CURVATURE_PRIOR[1]
    return (first * first + second * second) / 2


@inline_kernel
def strength_energy(ratio: float) -> tuple[float, float]:
    """The negative logarithm of the prior of the host's log RMS, and its slope in log `ratio`.

    `ratio` is the host's RMS over the peak field of the model sought. Any weak host is as likely
    as any other, down to none. But whoever seeks a body holds that it stands out, so a host that
    rivals it is unlikely. Without this the host could take the whole anomaly for itself.
    """
    excess = (ratio / _USUAL_SHARE) ** 2 / _TAIL
    return _TAIL * np.log1p(excess), 2 * _TAIL * excess / (1 + excess)


def _layer_sources(stations: Floats, depth: float) -> Floats:
    """A lattice as fine as it is deep, draped under the stations."""
    from scipy.spatial import KDTree

    places, reach = stations[:, :-1], _MARGIN * depth
    spans = zip(places.min(axis=0) - reach, places.max(axis=0) + reach + depth / 2, strict=True)
    lines = np.meshgrid(*(np.arange(low, high, depth) for low, high in spans), indexing="ij")
    lattice = np.column_stack([line.ravel() for line in lines])
    distances, nearest = KDTree(places).query(lattice, [*range(1, min(len(places), 4) + 1)])
    sources = np.column_stack([lattice, stations[nearest, -1].min(axis=1) - depth])
    return sources[distances[:, 0] <= 1.5 * reach]


def _whitening(noise: Floats) -> tuple[Floats, Floats]:
    """What turns rows of data into white ones, and what turns them back."""
    if noise.ndim == 1:
        pattern = noise / np.sqrt(np.mean(noise**2))
        return 1 / pattern, pattern
    variances, modes = np.linalg.eigh(noise / np.diag(noise).mean())
    deviations = np.sqrt(variances.clip(1e-6 * variances[-1]))
    return modes / deviations, (modes * deviations).T


def _apply(rows: Floats, transform: Floats) -> Floats:
    return rows * transform if transform.ndim == 1 else rows @ transform

"""All that the data hold beside the surface: noise, and the field of uneven host rock."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.physics.host import (
    CURVATURE_PRIOR,
    SLOPE_PRIOR,
    layer_shares,
    spectrum_energy,
)

SCATTER, STRENGTH, SLOPE, CURVATURE = range(4)
"""The log RMS of white scatter beyond the noise, that of the host, and the host's spectrum."""
_FAINTEST = 0.1
"""As a share of the noise. Anything weaker is as good as nothing."""
_ROUGH, _SHARPNESS, _CLEAN_ODDS = 0.11, 14.0, 6.0
"""The prior of the host's log RMS peaks at this share of the anomaly, and is flat, e⁶ lower, below.

A body is compact, so the field about it measures the host. But relief can draw almost any field:
under the bodies' flat prior it takes in the broad part of a host, or gives the whole basin up to
one. So the data may show that the ground is clean, and otherwise it is taken to be rough.
"""
_SPECTRUM_WEIGHT = 2.0
"""A firmer prior than the bodies', so that clean ground cannot hide a host that is only broad."""


@dataclass(frozen=True)
class Ground:
    """The variance of each mode of the data, as a function of four parameters; all in mGal."""

    layers: Floats
    """(layers, modes), as in `HostModes`."""
    noise: float
    peak: float
    """Of the anomaly, which the host should not rival."""
    has_host: bool
    has_scatter: bool

    @property
    def free(self) -> Floats:
        """1 for each parameter that has an effect, else 0."""
        return np.array([self.has_scatter, *[self.has_host] * 3], dtype=float)

    @property
    def start(self) -> Floats:
        """Rough enough that a first surface need not fit closely."""
        sizes = np.maximum(self.peak * np.array([0.005, 0.03]), self.noise / 2)
        return np.array([*np.log(sizes), SLOPE_PRIOR[0], CURVATURE_PRIOR[0]])

    def scatter(self, parameters: Floats) -> float:
        return self.has_scatter * float(np.exp(parameters[SCATTER]))

    def strength(self, parameters: Floats) -> float:
        return self.has_host * float(np.exp(parameters[STRENGTH]))

    def host_variances(self, parameters: Floats) -> Floats:
        shares = np.empty(len(self.layers))
        layer_shares(parameters[SLOPE], parameters[CURVATURE], shares)
        return self.strength(parameters) ** 2 * shares @ self.layers

    def variances(self, parameters: Floats) -> Floats:
        return self.noise**2 + self.scatter(parameters) ** 2 + self.host_variances(parameters)

    def energy(self, parameters: Floats) -> float:
        """The negative logarithm of the prior."""
        sizes = parameters[[SCATTER, STRENGTH]]
        if sizes.min() < np.log(_FAINTEST * self.noise):
            return np.inf
        scatter, strength = np.exp(sizes) / (_ROUGH * self.peak)
        rough = np.log(strength**_SHARPNESS + np.exp(-_CLEAN_ODDS - _SHARPNESS / 2))
        host = _SHARPNESS * (strength**2 - 1) / 2 - rough
        spectrum = _SPECTRUM_WEIGHT * spectrum_energy(parameters[SLOPE], parameters[CURVATURE])
        return float(2 * scatter**2 + host + spectrum)

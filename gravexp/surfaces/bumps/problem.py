"""What a search for surfaces is asked."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.bumps.model import SurfaceModel
from gravexp.surfaces.bumps.space import Space


class SurfaceProblem:
    """Two aims: a small misfit rᵀC⁻¹r to the data, and a large membership of the priors.

    `noise` is one standard deviation, one for each station, or the covariance C, in mGal.
    `background` (q, m) holds the shapes of a regional field, fitted anew for every model.
    """

    def __init__(
        self,
        model: SurfaceModel,
        space: Space,
        observed: Floats,
        noise: Floats | float,
        background: Floats | None = None,
    ) -> None:
        self.model = model
        self.space = space
        self.observed = observed
        self._whitener = _inverse_root(np.asarray(noise))
        self._shapes = np.empty((0, len(observed))) if background is None else background
        self._unmixing = np.linalg.pinv(self.weigh(self._shapes))

    @property
    def signal(self) -> float:
        """The misfit of no surface at all."""
        return self.misfit(self.detrend(self.observed))

    def depths(self, point: Floats) -> Floats:
        return self.model.depths(self.space.values(point))

    def residual(self, point: Floats) -> Floats:
        """The data less the model's field and the best background, in mGal: one forward run."""
        return self.detrend(self.observed - self.model.field(self.space.values(point)))

    def jacobian(self, point: Floats) -> Floats:
        """The derivative of the weighted residual by each coordinate: (m, axes)."""
        by_value = self.model.jacobian(self.space.values(point))[self.space.free]
        return -self.weigh(self.detrend(by_value)).T * self.space.slopes(point)

    def detrend(self, fields: Floats) -> Floats:
        """Fields (..., m) less the background that best explains each."""
        return fields - self.weigh(fields) @ self._unmixing @ self._shapes

    def weigh(self, fields: Floats) -> Floats:
        """Fields (..., m) in units of independent noise, so that rᵀC⁻¹r is a sum of squares."""
        return fields @ self._whitener if self._whitener.ndim == 2 else fields * self._whitener

    def misfit(self, residual: Floats) -> float:
        """√(rᵀC⁻¹r / m), which is near 1 at the noise level."""
        return float(np.sqrt(np.mean(self.weigh(residual) ** 2)))

    def negligible(self, misfit: float) -> float:
        """The rise in a misfit that the noise can hide: rᵀC⁻¹r growing by 1 at the noise level."""
        return max(misfit, 1.0) / (2 * len(self.observed))


def _inverse_root(noise: Floats) -> Floats:
    if noise.ndim < 2:
        return 1 / noise
    variances, directions = np.linalg.eigh(noise)
    return directions / np.sqrt(np.maximum(variances, 1e-10 * variances[-1]))

"""The errors of the data, and the misfit that they excuse."""

from typing import Literal, Self

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.choices import NoiseName
from gravexp.physics.noise import correlation_of

NormName = Literal["rms", "max", "l1"]


class NoiseSettings(Settings):
    """Added to synthetic data, and assumed of a file's."""

    kind: NoiseName = "gaussian"
    """The model; set by `noise=gaussian|uniform|correlated|averaged|outliers`, or a plug-in."""
    level: NonNegativeFloat | None = None
    """The standard deviation, in mGal or nT. By default the file's errors, or the best fit's."""
    relative: NonNegativeFloat | None = None
    """The standard deviation as a share of the anomaly's peak, if `level` is not given."""
    length: PositiveFloat | None = None
    """For correlated noise, the correlation length in m; twice the station spacing by default."""
    inflation: PositiveFloat | None = None
    """A factor on the deviation in the likelihood. For bodies it is 1 by default, and giving it
    implies `host=uniform`; for a surface, by default what correlated residuals need."""

    @property
    def is_correlated(self) -> bool:
        return correlation_of(self.kind) is not None


class ToleranceSettings(Settings):
    """With no bound given, the misfit that the noise stays below 999 times in 1000."""

    norm: NormName = "rms"
    """How misfit is measured; set by `tolerance=rms|max|l1`. `l1` is the mean absolute residual."""
    rms: PositiveFloat | None = None
    """The greatest root-mean-square residual, in mGal or nT."""
    max: PositiveFloat | None = None
    """The greatest residual at any station, in mGal or nT."""
    l1: PositiveFloat | None = None
    """The greatest mean absolute residual, in mGal or nT."""
    factor: PositiveFloat | None = None
    """The greatest misfit as a multiple of the noise level, if none of those three is given."""
    lower: NonNegativeFloat | None = None
    """The least misfit, in mGal or nT, to rule out supports that fit the noise."""
    lower_factor: NonNegativeFloat = 0.0
    """The least misfit as a multiple of the noise level, if `lower` is not given."""

    @model_validator(mode="after")
    def _one_norm(self) -> Self:
        given = self._bounds()
        if len(given) > 1 or (given and self.norm not in ("rms", *given)):
            named = " and ".join(dict.fromkeys([*given, self.norm][:2]))
            raise ValueError(f"a misfit has one norm, but {named} are both given")
        return self

    @property
    def chosen_norm(self) -> NormName:
        return next(iter(self._bounds()), self.norm)

    @property
    def upper(self) -> float | None:
        """The absolute bound, if one is given."""
        return self._bounds().get(self.chosen_norm)

    @property
    def is_given(self) -> bool:
        return bool(self.upper or self.factor)

    def _bounds(self) -> dict[NormName, float]:
        bounds: dict[NormName, float | None] = {"rms": self.rms, "max": self.max, "l1": self.l1}
        return {norm: bound for norm, bound in bounds.items() if bound is not None}

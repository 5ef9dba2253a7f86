"""One contact surface: its contrast, its bumps, what is believed of them, and its truth."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    model_validator,
)

from gravexp.experiment.settings.base import Settings
from gravexp.methods.shared.settings.contrasts import Contrast, Density, span_of
from gravexp.methods.surfaces.settings.wells import Well
from gravexp.surfaces.fuzzy_text import parse_prior

MOST_BUMPS = 400


def _readable(prior: float | str) -> float | str:
    if isinstance(prior, str):
        parse_prior(prior)
    return prior


def _one_number(density: Contrast) -> Contrast:
    if isinstance(density, tuple):
        raise ValueError("a surface has one contrast; to try several, sweep them with -m")
    return density


def _as_rows(centres: Any) -> Any:
    """A profile's centres may be plain numbers."""
    if not isinstance(centres, list | tuple):
        return centres
    return [row if isinstance(row, list | tuple) else [row] for row in centres]


Prior = Annotated[float | str, Field(union_mode="left_to_right"), AfterValidator(_readable)]
Centres = Annotated[
    tuple[tuple[float, ...], ...],
    BeforeValidator(_as_rows),
    Field(min_length=1, max_length=MOST_BUMPS),
]


class DecaySettings(Settings):
    length: PositiveFloat | None = None
    """The depth scale on which the contrast fades, in m; by default it does not."""
    law: Literal["exponential", "hyperbolic"] = "exponential"
    """The factor at depth d below the ground: exp(−d / length), or 1 / (1 + d / length)²."""


class StartSettings(Settings):
    """The values about which the first trial points are drawn; by default, anywhere."""

    level: float | None = None
    """In m."""
    amplitude: float | None = None
    """In m."""


class TrueSurfaceSettings(Settings):
    """The surface whose field stands for the data when there is no `data.file`."""

    level: float = 0.0
    """In m."""
    amplitude: tuple[float, ...] = ()
    """One for each centre, in m."""
    width: PositiveFloat | tuple[PositiveFloat, ...] | None = None
    """One for all bumps or one for each, in m, along x and y alike."""
    centres: Centres | None = None
    """Where its bumps stand, if not at the surface's own `centres`."""


class SurfaceSettings(Settings):
    """A contact or the floor of a basin. The keys from `exponent` on belong to `prior=bumps`.

    There, depth = level − Σ amplitude / (1 + (offset / width)²)^exponent, over the bumps.
    A prior is a number, which fixes the parameter, or a fuzzy set: `interval(a,b)`,
    `triangle(a,b,c)`, `trapezoid(a,b,c,d)` or `bell(centre,spread)`, joined by `and`, `or` and
    `not`. One that is left out is chosen from the survey.
    """

    name: str | None = None
    """What reports call it; its number by default."""
    kind: Literal["contact", "basin"] | None = None
    """By default a `basin` if it is the top surface and its density is negative."""
    density: Annotated[Density, AfterValidator(_one_number)] | None = None
    """In g/cm³: a basin's fill less its floor, or the rock below a contact less that above."""
    decay: DecaySettings = DecaySettings()
    depth_factors: tuple[tuple[NonNegativeFloat, PositiveFloat], ...] = ()
    """In place of `decay`, pairs `[depth,factor]`: the contrast is multiplied by a factor that is
    linear between them and constant beyond."""
    wells: tuple[Well, ...] = ()
    """Places where its depth is known, or known to exceed some depth."""
    level: Prior | None = None
    """The prior on its depth in m at the survey's rim, or far from every bump; 0 for a basin."""
    truth: TrueSurfaceSettings = TrueSurfaceSettings()
    exponent: Annotated[float, Field(ge=0.5, le=20)] = 2.0
    """How steeply a bump falls away."""
    centres: Centres | None = None
    """Where the bumps stand, in m: `[x,...]` or `[[x,y],...]`. By default, on an even net."""
    bumps: Annotated[int, Field(ge=1, le=MOST_BUMPS)] | None = None
    """About how many bumps that net has, in place of any `centres`."""
    amplitude: Prior | tuple[Prior, ...] | None = None
    """The prior on every bump's height in m, or a list of one for each. A hollow is negative."""
    width: Prior | tuple[Prior, ...] | None = None
    """The same for the width, in m, at which a bump of exponent 2 has fallen to a quarter."""
    width_y: Prior | tuple[Prior, ...] | None = None
    """The same for the width along y on a map, if it differs from `width`."""
    start: StartSettings = StartSettings()

    @model_validator(mode="after")
    def _one_law(self) -> Self:
        depths = [depth for depth, _ in self.depth_factors]
        if depths != sorted(set(depths)):
            raise ValueError("the depths of depth_factors must rise")
        if depths and self.decay.length:
            raise ValueError(
                "give decay.length or depth_factors; decay.length=null drops the first"
            )
        return self

    @model_validator(mode="after")
    def _truth_is_whole(self) -> Self:
        truth = self.truth
        count = len(truth.centres or self.centres or ())
        widths = len(truth.width) if isinstance(truth.width, tuple) else count
        if truth.amplitude and (truth.width is None or not len(truth.amplitude) == widths == count):
            raise ValueError(
                f"its truth has {len(truth.amplitude)} amplitudes, so it needs as many centres "
                "(truth.centres), and one truth.width or as many"
            )
        return self

    @property
    def contrast(self) -> float:
        return span_of(self.density or 0.0)[0]

    @property
    def bump_keys(self) -> list[str]:
        """The keys that are set, of those that only bumps have."""
        names = ("exponent", "centres", "bumps", "amplitude", "width", "width_y", "start")
        defaults = SurfaceSettings()
        return [name for name in names if getattr(self, name) != getattr(defaults, name)]

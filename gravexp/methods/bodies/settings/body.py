"""What is sought: a body's contrast, what is known of it, and its synthetic truth."""

from typing import Annotated, Self

from pydantic import AfterValidator, NonNegativeFloat, PositiveFloat, model_validator

from gravexp.experiment.settings.base import Settings, Span
from gravexp.experiment.settings.choices import FamilyName
from gravexp.methods.shared.settings.contrasts import (
    Declination,
    Density,
    Inclination,
    Magnetisation,
    Remanence,
    Susceptibility,
)
from gravexp.methods.shared.settings.region import Region


def _not_negative(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] < 0:
        raise ValueError(
            "it cannot be negative: depths count down from the ground, and a light body's mass is "
            "the mass that is missing"
        )
    return span


Limits = Annotated[Span, AfterValidator(_not_negative)]


class TruthSettings(Region):
    """The true body: a region, or a random shape drawn anew in each trial."""

    family: FamilyName | None = None
    """A family of random shapes: `lens`, `dike`, `sheet`, `faulted`, `l_shape` or a plug-in's.
    `any` takes those five in turn."""
    contrast_factor: PositiveFloat = 1.0
    """The true contrast over the assumed one, to see what a wrong contrast costs."""
    direction: tuple[Inclination, Declination] | None = None
    """The true `[inclination,declination]` of `magnetisation`; the body's own by default."""

    @model_validator(mode="after")
    def _family_or_region(self) -> Self:
        if self.family and self.is_given:
            raise ValueError("give a family or a region, not both; family=null drops the family")
        return self


class BodySettings(Settings):
    """One connected body. Ranges are `[least,greatest]`; depths count down from the ground."""

    name: str | None = None
    """What reports and other settings call it; its number by default."""
    density: Density | None = None
    """Its density less the host's, in g/cm³, or a range of one sign."""
    susceptibility: Susceptibility | None = None
    """Its susceptibility less the host's, in SI, or a range of one sign."""
    remanence: Remanence | None = None
    """A known `[A/m,inclination,declination]`, on top of what `susceptibility` induces."""
    magnetisation: Magnetisation | None = None
    """Instead of those two, its whole magnetisation in A/m, or a range."""
    direction: tuple[Inclination, Declination] | None = None
    """The `[inclination,declination]` of `magnetisation`, in degrees; sought if it is not given."""
    depth_factors: tuple[tuple[NonNegativeFloat, PositiveFloat], ...] = ()
    """Pairs `[depth,factor]`: the contrast is multiplied by a factor interpolated between them."""
    top: Limits | None = None
    """The range of the depth to its shallowest point, in m."""
    bottom: Limits | None = None
    """The range of the depth to its deepest point, in m."""
    width: Limits | None = None
    """The range of its extent along x, in m."""
    length: Limits | None = None
    """The range of its extent along y, in m."""
    height: Limits | None = None
    """The range of its vertical extent, in m."""
    volume: Limits | None = None
    """The range of its volume in m³; under a profile, of its section in m²."""
    mass: Limits | None = None
    """The range of its excess or missing mass in tonnes; under a profile, in tonnes per metre."""
    allowed: tuple[Region, ...] = ()
    """Regions outside all of which it cannot be."""
    forbidden: tuple[Region, ...] = ()
    """Regions in which it cannot be."""
    contains: tuple[Region, ...] = ()
    """Regions that it is known to fill."""
    outcrop: tuple[Region, ...] = ()
    """Its mapped outlines: it reaches the ground in all of them, and nowhere else."""
    truth: TruthSettings = TruthSettings()

    @model_validator(mode="after")
    def _depths_rise(self) -> Self:
        depths = [depth for depth, _ in self.depth_factors]
        if depths != sorted(set(depths)):
            raise ValueError("the depths of depth_factors must rise")
        return self

    @model_validator(mode="after")
    def _one_ratio(self) -> Self:
        for name in ("susceptibility", "magnetisation"):
            if self.density and isinstance(getattr(self, name), tuple):
                raise ValueError(f"beside a density, which it follows, a {name} is one number")
        if self.remanence and isinstance(self.susceptibility, tuple):
            raise ValueError(
                "beside a remanence, a susceptibility is one number; for a range of strengths "
                "give magnetisation and direction instead"
            )
        return self

    @model_validator(mode="after")
    def _magnetised_one_way(self) -> Self:
        if self.magnetisation and (self.susceptibility or self.remanence):
            raise ValueError(
                "magnetisation is the sum of the induced and the remanent part, so give it alone, "
                "or give susceptibility and remanence=[A/m,inclination,declination]"
            )
        if (self.direction or self.truth.direction) and not self.magnetisation:
            raise ValueError("a direction needs the strength too: give magnetisation in A/m")
        return self

    @property
    def is_magnetic(self) -> bool:
        return bool(self.susceptibility or self.remanence or self.magnetisation)

    @property
    def seeks_direction(self) -> bool:
        return self.magnetisation is not None and self.direction is None

    @property
    def has_contrast(self) -> bool:
        return self.density is not None or self.is_magnetic

"""Parts of the ground, as priors, known bodies and synthetic truths describe them."""

from typing import Annotated, Self

from pydantic import Field, PositiveFloat, model_validator

from gravexp.experiment.settings.base import Settings, Span

Outline = Annotated[tuple[tuple[float, float], ...], Field(min_length=3)]


class Region(Settings):
    """The cells whose centres meet every condition that is given. Lengths are in metres."""

    x: Span | None = None
    """Its limits along x."""
    y: Span | None = None
    """Its limits along y."""
    z: Span | None = None
    """Its limits in elevation."""
    depth: Span | None = None
    """Its limits in depth below the ground."""
    polygon: Outline | None = None
    """Vertices in either winding: [x, z] under a profile, [x, y] under a map."""
    centre: tuple[float, ...] | None = None
    """The centre [x, (y,) z] of an ellipse or ellipsoid."""
    radii: tuple[PositiveFloat, ...] | None = None
    """Its semi-axes, in the same order."""
    crs: str | None = None
    """The system of its places if not the survey's, as `EPSG:4326` for longitude, latitude."""

    @model_validator(mode="after")
    def _whole_ellipsoid(self) -> Self:
        if len(self.centre or ()) != len(self.radii or ()):
            raise ValueError("an ellipsoid needs centre and radii, with as many numbers in each")
        return self

    @property
    def is_given(self) -> bool:
        return any(getattr(self, name) is not None for name in Region.model_fields if name != "crs")

"""What is known of the ground as a whole; each body has its own priors too."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from gravexp.experiment.settings.base import Settings
from gravexp.methods.bodies.settings.body import Limits
from gravexp.methods.shared.settings.contrasts import GREATEST_DENSITY, Remanence
from gravexp.methods.shared.settings.region import Region


class Borehole(Settings):
    """A vertical hole. Intervals are `[from,to]` in m below its collar."""

    name: str | None = None
    """What messages and reports call it; its number by default."""
    x: float
    """Its position, in m."""
    y: float | None = None
    """Its position, in m, under a map."""
    crs: str | None = None
    """The system of x and y if it is not the survey's, such as `EPSG:4326` for degrees."""
    collar: float | None = None
    """The elevation of its top, in m; the ground's by default."""
    hit: tuple[Limits, ...] = ()
    """Intervals drilled in the body."""
    miss: tuple[Limits, ...] = ()
    """Intervals drilled in the host rock, outside every body."""
    body: str | None = None
    """The name or number of the body that it hit, if there are several."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.hit and not self.miss:
            raise ValueError("give its hit or miss intervals, such as hit: [[390,808]]")
        for hit in self.hit:
            for miss in self.miss:
                if max(hit[0], miss[0]) < min(hit[1], miss[1]):
                    raise ValueError(f"the hit {list(hit)} overlaps the miss {list(miss)}")
        return self

    @property
    def position(self) -> tuple[float, ...]:
        return (self.x,) if self.y is None else (self.x, self.y)


class KnownBody(Region):
    """A region whose field is removed from the data, and which no sought body may enter."""

    density: Annotated[float, Field(ge=-GREATEST_DENSITY, le=GREATEST_DENSITY)] | None = None
    """Its density less the host's, in g/cm³."""
    susceptibility: float | None = None
    """Its susceptibility less the host's, in SI."""
    remanence: Remanence | None = None
    """Its remanent magnetisation: `[A/m,inclination,declination]`."""

    @model_validator(mode="after")
    def _has_contrast(self) -> Self:
        if not (self.density or self.susceptibility or self.remanence):
            raise ValueError("a known body needs a density or a susceptibility, or a remanence")
        return self


class PriorSettings(Settings):
    min_neighbours: Annotated[int, Field(ge=0, le=3)] = 2
    """A cell with fewer face neighbours in its body is a spur, which no body may have."""
    forbidden: tuple[Region, ...] = ()
    """Regions in which no body can be."""
    boreholes: tuple[Borehole, ...] = ()
    """Holes that every support must honour."""
    apart: bool | tuple[tuple[str, str], ...] = False
    """Pairs of bodies, by name or number, that must not touch; `true` for all pairs."""
    known: tuple[KnownBody, ...] = ()
    """Bodies that are known, and so not sought."""

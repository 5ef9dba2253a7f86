"""What is known of the ground as a whole; each body has its own priors too."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, NonNegativeFloat, model_validator

from gravexp.experiment.settings.base import FilePath, Settings
from gravexp.methods.bodies.settings.body import Limits
from gravexp.methods.shared.settings.contrasts import GREATEST_DENSITY, Remanence
from gravexp.methods.shared.settings.region import Region

Dip = Annotated[float, Field(ge=-90, le=90), AfterValidator(abs)]
Azimuth = Annotated[float, Field(ge=-360, le=360)]


class Borehole(Settings):
    """A drilled hole. Intervals are `[from,to]` in m along it from its collar."""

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
    dip: Dip = 90.0
    """In degrees below the horizontal; -60 means the same as 60."""
    azimuth: Azimuth | None = None
    """That of an inclined hole, in degrees from grid north. A profile with no place runs east."""
    survey: tuple[tuple[NonNegativeFloat, Azimuth, Dip], ...] = ()
    """For a hole that deviates: rows `[depth,azimuth,dip]`, in place of those two keys."""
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

    @model_validator(mode="after")
    def _one_path(self) -> Self:
        if self.survey and (self.dip != 90 or self.azimuth is not None):
            raise ValueError("give a survey, or a dip and an azimuth, not both")
        if self.dip != 90 and self.azimuth is None:
            raise ValueError("an inclined hole needs its azimuth, in degrees from grid north")
        depths = [depth for depth, _, _ in self.survey]
        if depths != sorted(set(depths)):
            raise ValueError("the depths of its survey must rise")
        return self

    @property
    def bearings(self) -> tuple[tuple[float, float, float], ...]:
        """Rows of depth, azimuth and dip; at least one."""
        return self.survey or ((0.0, self.azimuth or 0.0, self.dip),)

    @property
    def position(self) -> tuple[float, ...]:
        return (self.x,) if self.y is None else (self.x, self.y)


class LoggedHole(Borehole):
    """One of `priors.drillholes`, once the tables are read."""


class DrillholeTables(Settings):
    """The usual three tables of a drilling campaign. Their columns are known by their labels."""

    collars: FilePath | None = None
    """A row for each hole: its name, x, y, and perhaps its elevation, length, azimuth and dip."""
    surveys: FilePath | None = None
    """Rows of hole, depth, azimuth and dip. A hole with none is straight."""
    intervals: FilePath | None = None
    """Rows of hole, from, to and what was found. With no such column, each row is a hit."""
    column: str | None = None
    """The column of `intervals` that tells the body from the host, if that is in doubt."""
    hit: tuple[str, ...] = ()
    """Its codes that mean the body, such as `[MS,SMS]`; by default the body's name, or `ore`."""
    cutoff: float | None = None
    """Instead of codes, the least number in that column that means the body, such as a grade."""
    body: str | None = None
    """The name or number of the body that `hit` or `cutoff` means, if there are several."""
    crs: str | None = None
    """The system of the collars, if it is not the survey's."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        is_used = any(value not in (None, ()) for _, value in self)
        if is_used and not (self.collars and self.intervals):
            raise ValueError("name at least the tables of collars and of intervals")
        if self.hit and self.cutoff is not None:
            raise ValueError("give the codes of a hit or a cutoff, not both")
        return self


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
    drillholes: DrillholeTables = DrillholeTables()
    apart: bool | tuple[tuple[str, str], ...] = False
    """Pairs of bodies, by name or number, that must not touch; `true` for all pairs."""
    known: tuple[KnownBody, ...] = ()
    """Bodies that are known, and so not sought."""

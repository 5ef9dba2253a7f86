"""Depths to a surface that are known from drilling, mapping or seismic lines."""

from typing import Self

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from gravexp.experiment.settings.base import Settings


class Well(Settings):
    """A vertical hole, with depths in m below the ground. Give `depth` or `deeper_than`."""

    name: str | None = None
    """What messages and reports call it; its number by default."""
    x: float
    """Its position, in m."""
    y: float | None = None
    """Its position, in m, under a map."""
    crs: str | None = None
    """The coordinate system of its position, if not the survey's."""
    depth: NonNegativeFloat | None = None
    """Where it met the surface; 0 at an outcrop."""
    deeper_than: PositiveFloat | None = None
    """Where it stopped, if it never met the surface."""
    error: PositiveFloat | None = None
    """The standard deviation of that depth; by default 1% of it, and at least 1 m."""

    @model_validator(mode="after")
    def _one_depth(self) -> Self:
        if (self.depth is None) == (self.deeper_than is None):
            raise ValueError("give depth if it met the surface, or else deeper_than, but not both")
        return self

    @property
    def position(self) -> tuple[float, ...]:
        return (self.x,) if self.y is None else (self.x, self.y)

    @property
    def drilled(self) -> float:
        return self.depth or self.deeper_than or 0.0

    @property
    def deviation(self) -> float:
        return self.error or max(0.01 * self.drilled, 1.0)

"""The cells that a body may occupy, and the ground above them."""

from typing import Self

from pydantic import PositiveFloat, model_validator

from gravexp.experiment.settings.base import FilePath, Settings, Span


class GridSettings(Settings):
    """What is left out is chosen from the survey and its anomaly."""

    x: Span | None = None
    """Its limits along x, in m."""
    y: Span | None = None
    """Its limits along y, in m, under a map."""
    z: Span | None = None
    """Its limits in elevation, in m: `[-850,-50]` lies below a ground at 0."""
    cell: PositiveFloat | tuple[PositiveFloat, ...] | None = None
    """The side of a cell in m, or its sides `[dx,dz]` or `[dx,dy,dz]`."""
    strike: Span | None = None
    """How far the cells reach across a profile, which lies at 0, in m; without end by default."""
    mesh: FilePath | None = None
    """A UBC mesh file, whose regular core becomes the grid."""
    memory: PositiveFloat | None = None
    """The most memory that a trial may need, in GB; by default, what the machine has."""

    @model_validator(mode="after")
    def _mesh_or_cell(self) -> Self:
        if self.mesh and self.cell:
            raise ValueError("grid.mesh fixes the cells, so leave grid.cell out")
        return self

    def is_complete(self, axes: int) -> bool:
        """Whether nothing is left to choose."""
        return bool(self.mesh or (self.cell and self.x and self.z and (self.y or axes == 2)))

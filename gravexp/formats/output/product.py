"""A result in the terms that all writers share, whichever method made it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gravexp.arrays import Floats
from gravexp.formats.survey import Placement

Columns = Mapping[str, Sequence[Any] | NDArray[Any]]
"""A table, by column."""
Files = dict[Path, Callable[[BinaryIO], object]]
"""What a writer returns: the files to make, and for each a function that fills it."""


class Field(NamedTuple):
    values: NDArray[Any]
    """One for each cell or station, in C order."""
    unit: str
    description: str


@dataclass(frozen=True)
class Lattice:
    """Fields on rectangular cells. The first field is the one to show if only one can be."""

    edges: dict[str, Floats]
    """The rising coordinates (m) of the cell walls along some of x, y and z."""
    fields: dict[str, Field]
    elevation: Floats | None = None
    """For cells without a z axis: the elevation (m) at which to draw each, if not 0."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(edges) - 1 for edges in self.edges.values())

    @property
    def centres(self) -> dict[str, Floats]:
        return {axis: (edges[:-1] + edges[1:]) / 2 for axis, edges in self.edges.items()}

    def array(self, name: str) -> NDArray[Any]:
        """A field with one index for each axis."""
        return self.fields[name].values.reshape(self.shape)


@dataclass(frozen=True)
class Points:
    """Fields at scattered places."""

    coordinates: dict[str, Floats]
    fields: dict[str, Field]

    @classmethod
    def at_stations(cls, stations: Floats, fields: dict[str, Field]) -> "Points":
        axes = "xyz" if stations.shape[1] == 3 else "xz"
        return cls(dict(zip(axes, stations.T, strict=True)), fields)

    @classmethod
    def at_centres(cls, lattice: Lattice) -> "Points":
        centres = np.meshgrid(*lattice.centres.values(), indexing="ij")
        flat = {axis: values.ravel() for axis, values in zip(lattice.edges, centres, strict=True)}
        return cls(flat, lattice.fields)


@dataclass(frozen=True)
class Product:
    title: str
    cells: Lattice | None = None
    """Fields within the ground, on (x, z) or (x, y, z)."""
    maps: Lattice | None = None
    """Fields on the horizontal axes alone."""
    stations: Points | None = None
    tables: dict[str, Columns] = field(default_factory=dict)
    placement: Placement = field(default_factory=Placement)
    strike: tuple[float, float] | None = None
    """How far the cells of a profile reach across it (m), unless that is without end."""


def companion(path: Path, name: str) -> Path:
    """The file that goes with another: `body.stations.csv` with `body.csv`."""
    return path.with_name(f"{path.stem}.{name}{path.suffix}")

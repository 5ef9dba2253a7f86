"""The forward model: from the parameters of one or more surfaces to depths and gravity."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.attraction import column_fields, total_field
from gravexp.surfaces.bumps.shape import relief, relief_gradient
from gravexp.surfaces.columns import Columns
from gravexp.surfaces.fading import CONSTANT, DepthLaw

_SHEET = 1e-3
"""The thickness in metres of the sheet whose field is the derivative by depth."""


@dataclass(frozen=True)
class Surface:
    """What is known of a surface, whose depth is level − relief.

    A `contact` is measured from the model's datum. Its `density` (g/cm³) is that of the rock
    below less that of the rock above, and its anomaly comes from the rock between it and the
    plane at its level. A `basin` floor is measured from the ground. Its `density` is that of the
    fill less that of the floor, and its anomaly comes from all the fill.
    """

    density: float
    centres: Floats
    """(j, 1) on a profile, (j, 2) on a map: where the bumps stand, in metres."""
    kind: Literal["contact", "basin"] = "contact"
    exponent: float = 2.0
    law: DepthLaw = CONSTANT

    @property
    def size(self) -> int:
        """Its number of parameters: the level, j amplitudes, then j widths for each axis."""
        return 1 + len(self.centres) + self.centres.size


@dataclass(frozen=True)
class SurfaceModel:
    """Surfaces from the top down, under stations (m, 2) or (m, 3) with z up.

    `parameters` are those of each surface in turn, all in metres. A surface that would rise
    through the ground, or through the surface above it, is cut off there.
    """

    surfaces: tuple[Surface, ...]
    stations: Floats
    columns: Columns
    ground: Floats
    """The elevation of each column."""
    datum: float = 0.0
    """The elevation from which the depth of a contact is counted."""

    def elevations(self, parameters: Floats) -> Floats:
        """The elevation of each surface in each column: (surfaces, c)."""
        return self._cut(self._uncut(parameters))

    def depths(self, parameters: Floats) -> Floats:
        """The depth of each surface below the ground, in the columns of the window."""
        return (self.ground - self.elevations(parameters))[:, self.columns.inside]

    def field(self, parameters: Floats) -> Floats:
        """The anomaly at each station in mGal, positive over excess mass."""
        field = np.zeros(len(self.stations))
        layers = zip(self._split(parameters), self.elevations(parameters), strict=True)
        for (surface, level, _), elevation in layers:
            faces, jumps = self._steps(surface, elevation, self._reference(surface, level))
            field += total_field(self.stations, self.columns.bounds, faces, jumps)
        return field

    def jacobian(self, parameters: Floats) -> Floats:
        """The derivative of `field` by each parameter: (parameters, m)."""
        uncut = self._uncut(parameters)
        elevations = self._cut(uncut)
        blocks = []
        carried = np.zeros((len(self.ground), len(self.stations)))
        for index, (surface, level, bumps) in reversed(list(enumerate(self._split(parameters)))):
            # Where a surface is cut off it moves with the one above, which so inherits its effect.
            sheets = carried + self._sheet_fields(surface, elevations[index])
            own = (uncut[index] == elevations[index])[:, None]
            sheets, carried = sheets * own, sheets * ~own
            by_level = -sheets.sum(axis=0)
            if surface.kind == "contact":
                plane = self._reference(surface, level)
                by_level += (plane < self.ground) @ self._sheet_fields(surface, plane)
            slopes = relief_gradient(self.columns.centres, surface.centres, bumps, surface.exponent)
            blocks.append(np.vstack([by_level, slopes @ sheets]))
        return np.concatenate(blocks[::-1])

    def levelled(self, parameters: Floats) -> Floats:
        """The same parameters with every amplitude at zero."""
        levelled = parameters.copy()
        for _, _, bumps in self._split(levelled):
            bumps[0] = 0.0
        return levelled

    def _split(self, parameters: Floats) -> list[tuple[Surface, float, Floats]]:
        """Each surface with its level and its bumps."""
        parts, start = [], 0
        for surface in self.surfaces:
            bumps = parameters[start + 1 : start + surface.size]
            parts.append((surface, parameters[start], bumps.reshape(-1, len(surface.centres))))
            start += surface.size
        return parts

    def _uncut(self, parameters: Floats) -> list[Floats]:
        return [
            (self.ground if surface.kind == "basin" else self.datum)
            - level
            + relief(self.columns.centres, surface.centres, bumps, surface.exponent)
            for surface, level, bumps in self._split(parameters)
        ]

    def _cut(self, uncut: list[Floats]) -> Floats:
        return np.minimum.accumulate([self.ground, *uncut])[1:]

    def _reference(self, surface: Surface, level: float) -> Floats:
        """The elevation at which the surface would give no anomaly."""
        if surface.kind == "basin":
            return self.ground
        return np.minimum(self.datum - level, self.ground)

    def _steps(self, surface: Surface, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The faces and density jumps of the rock below the surface, from `start` down to `end`."""
        contrast = -surface.density if surface.kind == "basin" else surface.density
        faces, jumps = surface.law.steps(self.ground, start, end)
        return faces, contrast * jumps

    def _sheet_fields(self, surface: Surface, elevation: Floats) -> Floats:
        """What each column adds to the field as the surface rises through it by a metre."""
        faces, jumps = self._steps(surface, elevation, elevation - _SHEET)
        rise = jumps[:, :1] * np.array([1.0, -1.0]) / _SHEET
        return column_fields(self.stations, self.columns.bounds, faces.take([0, -1], axis=1), rise)

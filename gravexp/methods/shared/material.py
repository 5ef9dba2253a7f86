"""What a rock is made of, as far as a survey can sense it."""

from typing import NamedTuple

from gravexp.physics.magnetics import Direction, unit_vector

Vector = tuple[float, float, float]
"""East, north and up."""


class Material(NamedTuple):
    """Contrasts of density in g/cm³ and of susceptibility in SI, and a magnetisation in A/m."""

    density: float
    susceptibility: float
    magnetisation: Vector | None = None
    """What the rock has besides that which its susceptibility induces."""

    def times(self, factor: float) -> "Material":
        vector = self.magnetisation and _scaled(self.magnetisation, factor)
        return Material(factor * self.density, factor * self.susceptibility, vector)


UNIT_MAGNETS = (
    Material(0.0, 0.0, (1.0, 0.0, 0.0)),
    Material(0.0, 0.0, (0.0, 1.0, 0.0)),
    Material(0.0, 0.0, (0.0, 0.0, 1.0)),
)
"""1 A/m east, north and up. The field of any magnetisation is a sum of theirs."""


def vector_along(strength: float, direction: Direction) -> Vector:
    """The vector of a given length along an inclination and a declination."""
    east, north, up = unit_vector(direction).tolist()
    return _scaled((east, north, up), strength)


def _scaled(vector: Vector, factor: float) -> Vector:
    return factor * vector[0], factor * vector[1], factor * vector[2]

"""What a rock is made of, as far as a survey can sense it."""

from typing import NamedTuple


class Material(NamedTuple):
    """A density contrast in g/cm³ and a susceptibility contrast in SI."""

    density: float
    susceptibility: float

    def times(self, factor: float) -> "Material":
        return Material(factor * self.density, factor * self.susceptibility)

"""Contrasts of density, susceptibility and magnetisation, each one number or a range."""

from typing import Annotated

from pydantic import AfterValidator, Field

from gravexp.experiment.settings.base import Span

GREATEST_DENSITY = 10.0
"""In g/cm³: more than any ore differs from its host."""
GREATEST_SUSCEPTIBILITY = 20.0
"""In SI: more than massive magnetite has."""
GREATEST_MAGNETISATION = 2000.0
"""In A/m: more than any ore has, bar lodestone."""
Contrast = float | Span


def span_of(contrast: Contrast) -> tuple[float, float]:
    return contrast if isinstance(contrast, tuple) else (contrast, contrast)


def _one_sign(contrast: Contrast) -> Contrast:
    low, high = span_of(contrast)
    if low == high == 0:
        raise ValueError("a body of zero contrast has no field; give its difference from the host")
    if low * high <= 0:
        raise ValueError("a range must be of one sign and exclude 0; for both, use two bodies")
    return contrast


def plausible_density(contrast: Contrast) -> Contrast:
    value = max(span_of(contrast), key=abs)
    if abs(value) > GREATEST_DENSITY:
        raise ValueError(
            f"{value:g} is no density contrast in g/cm³; if kg/m³ is meant, write {value / 1000:g}"
        )
    return contrast


def plausible_susceptibility(contrast: Contrast) -> Contrast:
    value = max(span_of(contrast), key=abs)
    if abs(value) > GREATEST_SUSCEPTIBILITY:
        raise ValueError(
            f"{value:g} is no susceptibility in SI; if it counts 10⁻⁵ SI, write {value / 1e5:g}"
        )
    return contrast


def _plausible_magnetisation(strength: Contrast) -> Contrast:
    low, high = span_of(strength)
    if low <= 0:
        raise ValueError("a strength is above 0; a reversed body has a direction that points up")
    if high > GREATEST_MAGNETISATION:
        raise ValueError(
            f"{high:g} is no magnetisation in A/m; if mA/m is meant, write {high / 1000:g}"
        )
    return strength


Inclination = Annotated[float, Field(ge=-90, le=90)]
Declination = Annotated[float, Field(ge=-360, le=360)]
Magnetisation = Annotated[Contrast, AfterValidator(_plausible_magnetisation)]
Remanence = tuple[
    Annotated[float, AfterValidator(_plausible_magnetisation)], Inclination, Declination
]
Density = Annotated[Contrast, AfterValidator(_one_sign), AfterValidator(plausible_density)]
Susceptibility = Annotated[
    Contrast, AfterValidator(_one_sign), AfterValidator(plausible_susceptibility)
]

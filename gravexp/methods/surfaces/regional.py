"""A first reading of the anomaly: its background, and the relief that a slab would need."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.survey import Survey
from gravexp.methods.shared.wording import rounded
from gravexp.methods.surfaces.flanks import Tilt, find_tilt, may_tilt
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.site import build_surface
from gravexp.physics.background import background_shapes
from gravexp.store.records import Note
from gravexp.surfaces.bumps.model import Surface
from gravexp.surfaces.fading import CONSTANT, slab_thickness

_NEAR_ZERO = 0.05
"""As a share of the anomaly's range."""
_RIM = 0.9
"""Stations further than this share of the way to the survey's edge are its rim."""
_BURIED = 2.0
"""About how much more relief a buried contact needs than a slab does."""


def choose_background(settings: ContactParetoSettings, survey: Survey) -> tuple[str, list[Note]]:
    """The background to fit, and notes if it was chosen here."""
    key = next(iter(settings.sought))
    top = build_surface(key, settings, np.empty((0, 1)))
    lone_basin = top.kind == "basin" and len(settings.sought) == 1
    # Over a lone basin this is positive, and falls to zero where the floor outcrops.
    signed = survey.values * np.sign(top.density)
    slack = _NEAR_ZERO * np.ptp(signed)
    no_offset = settings.background == "none" or (not settings.background and signed.max() > -slack)
    if lone_basin and no_offset and signed.max() < slack:
        raise InputError(
            f"{key}.density: a fill of {top.density:g} g/cm³ cannot give an anomaly of "
            f"{survey.values.min():.3g} to {survey.values.max():.3g} mGal. Change its sign, or "
            "fit a regional level with background=constant."
        )
    if settings.background or not settings.data.file:
        return settings.background or "none", []
    if not lone_basin:
        # A contact may rise or sink, and its own dip looks like a slope: never choose one.
        tilts = (find_tilt(survey.stations, sign * signed) for sign in (1, -1))
        note = Note("Fitted a constant background (background=none|constant|linear).")
        return "constant", [note, *[_doubt(t) for t in tilts if t and t.is_regional][:1]]
    tilt = find_tilt(survey.stations, signed)
    if settings.has_host and not (tilt and tilt.is_regional) and may_tilt(survey.stations, signed):
        text = (
            "The sides of the survey differ, through a regional slope or through fill. A linear "
            "background was fitted, so that the band allows for both (background=constant|linear)."
        )
        return "linear", [Note(text)]
    if tilt and tilt.is_regional:
        text = (
            f"The anomaly slopes on both flanks, by {rounded(tilt.rise, 2)} mGal across the "
            "survey, so a linear background was fitted, and the basin is taken to thin out on "
            "both. If the fill itself thickens that way, set background=constant."
        )
        return "linear", [Note(text)]
    background, text = _level_background(signed, slack)
    return background, [Note(text), *([_doubt(tilt)] if tilt else [])]


def _doubt(tilt: Tilt) -> Note:
    text = (
        f"The sides of the survey differ by {rounded(tilt.rise, 2)} mGal, and all of that was put "
        "down to depth. If it is a regional slope, the depths are wrong: set background=linear. "
        "Any stated background ends this warning."
    )
    return Note(text, "warning")


def _level_background(signed: Floats, slack: float) -> tuple[str, str]:
    if abs(np.quantile(signed, 0.05)) <= slack:
        return "none", "The anomaly reaches zero, so no background was fitted (background=none)."
    return "constant", (
        "The anomaly does not level out at zero, so a constant background was fitted, and the "
        "basin is taken to thin out where the anomaly is weakest. If the survey never leaves the "
        "basin, set background=none; if the regional field slopes, background=linear."
    )


def slab_relief(
    key: str, surface: Surface, survey: Survey, background: str, *, alone: bool
) -> Floats:
    """Roughly how far the surface stands above its level under each station, in metres."""
    anomaly = less_rim(survey, background)
    if surface.kind == "contact":
        return _BURIED * slab_thickness(anomaly, surface.density)
    if background != "none":
        # Overshooting makes the floor outcrop, which is what ties down a free background.
        signed = anomaly * np.sign(surface.density)
        anomaly = np.sign(surface.density) * (signed - signed.min() - 0.1 * np.ptp(signed))
    thickness = slab_thickness(anomaly, surface.density, surface.law if alone else CONSTANT)
    if not np.isfinite(thickness).all():
        raise InputError(
            f"{key}.decay.length: the contrast fades so fast that no depth of fill gives "
            f"{np.abs(anomaly).max():.3g} mGal. Lengthen it, or strengthen {key}.density."
        )
    return -thickness


def less_rim(survey: Survey, background: str) -> Floats:
    """The anomaly less the background that fits the survey's outermost stations."""
    offsets = survey.stations[:, :-1] - survey.stations[:, :-1].min(axis=0)
    outwards = np.abs(2 * offsets - offsets.max(axis=0))
    rim = (outwards >= _RIM * offsets.max(axis=0)).any(axis=1)
    shapes = background_shapes(survey.stations, background)
    return survey.values - survey.values[rim] @ np.linalg.pinv(shapes[:, rim]) @ shapes

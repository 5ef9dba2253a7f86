"""What the ground and the sea add to gravity at the stations: by a slab, or by prisms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.experiment.inputs import load_elevations
from gravexp.formats.survey import Survey
from gravexp.methods.shared.settings.reduction import ReductionSettings
from gravexp.methods.shared.settings.topography import TopographySettings
from gravexp.methods.shared.wording import counted, rounded
from gravexp.physics.bouguer import slab_effect
from gravexp.physics.relief import Relief, relief_effect
from gravexp.store.records import Note

_SEA_WATER = 1.03
_ON_GROUND = 20.0
"""In metres: how far a land station may be from an elevation model."""
_TIDE = 1.0


@dataclass(frozen=True)
class Rock:
    stations: Floats
    effect: Floats
    """In mGal for each g/cm³ of the terrain."""
    water: Floats
    """That of the sea, in mGal."""
    notes: list[Note]


def rock_under(
    survey: Survey,
    wanted: ReductionSettings,
    topography: TopographySettings,
    files: Mapping[str, bytes],
    sea_level: float,
) -> Rock:
    """`sea_level` is in the datum of the heights."""
    clearance = topography.clearance if survey.clearance is None else survey.clearance
    relief = _relief(survey, topography, files) if topography.file else None
    places, heights = survey.stations[:, :-1], survey.stations[:, -1]
    ground = relief.at(places) if relief else topography.elevation
    if not survey.has_elevation:
        if ground is None:
            raise InputError(
                "A reduction needs the height of every station. Name their column with data.z, or "
                "give topography.file."
            )
        heights = np.zeros(len(places)) + ground + clearance
    stations = np.column_stack([places, heights])
    floor = sea_level if _is_sea(wanted.sea, heights, sea_level) else -np.inf
    if relief:
        return _by_prisms(relief, stations, clearance, wanted, floor)
    ground = np.zeros(len(places)) + (heights - clearance if ground is None else ground)
    text = "The Bouguer correction is that of a level slab; topography.file adds the terrain's."
    rock = _with_sea(lambda low: slab_effect(heights, ground.clip(low)), ground, stations, floor)
    return replace(rock, notes=[Note(text), *rock.notes])


def _is_sea(given: bool | None, heights: Floats, sea_level: float) -> bool:
    return bool(heights.min() > sea_level - _TIDE) if given is None else given


def _with_sea(
    effect_of: Callable[[float], Floats], ground: Floats, stations: Floats, floor: float
) -> Rock:
    """`effect_of` gives the effect of the ground when its hollows are filled up to a level."""
    effect = effect_of(-np.inf)
    if ground.min() < floor:
        text = (
            f"Ground below sea level is under water of {_SEA_WATER} g/cm³, unless reduce.sea=false."
        )
        return Rock(stations, effect, _SEA_WATER * (effect_of(floor) - effect), [Note(text)])
    is_low = floor == -np.inf and ground.min() < 0
    text = "Ground below the datum is dry land, unless reduce.sea=true."
    return Rock(stations, effect, np.zeros(len(effect)), [Note(text)] * bool(is_low))


def _relief(survey: Survey, topography: TopographySettings, files: Mapping[str, bytes]) -> Relief:
    points = load_elevations(topography, files, survey, "topography")
    if points.shape[1] < 3 or np.linalg.matrix_rank(points[:, :2] - points[0, :2], 1.0) < 2:
        raise InputError(
            "The terrain's effect needs a map of the ground, and x and y for the stations. For a "
            "line of heights, run `gravexp reduce` without topography.file."
        )
    return Relief.through(points)


def _by_prisms(
    relief: Relief,
    stations: Floats,
    clearance: Floats | float,
    wanted: ReductionSettings,
    floor: float,
) -> Rock:
    ground, margins = relief.at(stations[:, :2]), relief.margin(stations[:, :2])
    offsets = stations[:, 2] - clearance - ground
    shift, lift, notes = _tied(offsets, ground >= floor, wanted.on_ground)
    heights = relief.heights + shift
    beyond = 0.0 if wanted.beyond == "datum" else relief.rim + shift

    def effect_of(low: float) -> Floats:
        filled = replace(relief, heights=heights.clip(low))
        return relief_effect(filled, stations, max(beyond, low), lift)

    text = (
        f"The terrain's effect is that of prisms {rounded(relief.spacing.max(), 2)} m wide and "
        f"more. They reach at least {rounded(max(margins.min(), 0), 2)} m past the stations; "
        f"beyond them the ground is level at {beyond:.0f} m."
    )
    if outside := int((margins < 0).sum()):
        warning = f"The topography misses {counted(outside, 'station')}, whose anomalies are poor."
        notes.append(Note(warning, "warning"))
    rock = _with_sea(effect_of, heights, stations, floor)
    return replace(rock, notes=[Note(text), *notes, *rock.notes])


def _tied(
    offsets: Floats, on_land: Mask, on_ground: bool | None
) -> tuple[float, Floats, list[Note]]:
    """How far to raise the whole model, and the ground near each station, to meet the stations.

    A levelled station is far better known than the model, in which a metre is a tenth of a mGal.
    """
    if on_ground is False or not on_land.any():
        return 0.0, np.zeros(len(offsets)), []
    bias = float(np.median(offsets[on_land]))
    gap = float(np.median(np.abs(offsets[on_land])))
    if on_ground is None and gap > _ON_GROUND:
        text = (
            f"The stations are about {rounded(gap, 2)} m {'above' if bias > 0 else 'below'} "
            "the topography, and were left there. If they stand on the ground, the two differ in "
            "datum or unit: give reduce.on_ground=true."
        )
        return 0.0, np.zeros(len(offsets)), [Note(text, "warning")]
    lift = (offsets - bias) * on_land
    # Stations a little above the model stand on tripods, but none is buried.
    shift = bias if on_ground or bias < 0 else 0.0
    mended = np.sqrt(np.mean((lift + shift) ** 2))
    text = f"The topography was moved by {rounded(mended, 2)} m RMS to meet the stations."
    return shift, lift, [Note(text)] * bool(mended > 0.05)

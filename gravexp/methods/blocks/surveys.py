"""The surveys of a trial on blocks: read from files, or made from a random truth."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.layout import Layout
from gravexp.blocks.truths import levels_near_starts, random_levels, smooth_pattern
from gravexp.errors import InputError
from gravexp.formats.survey import InducingField, Survey
from gravexp.methods.blocks.choosing_blocks import require_within
from gravexp.methods.blocks.settings.blocks import BlockSettings, TrueLayerSettings
from gravexp.methods.blocks.settings.joint_gravmag import TrueMagneticLayerSettings
from gravexp.methods.blocks.settings.several_models import PartSettings
from gravexp.methods.shared.reading import in_frame_of, read_field, thinned_to
from gravexp.methods.shared.synthetic_survey import blank_survey

_MOST_STATIONS = 2_000
"""A denser survey is thinned for automatic columns, which could not fit its detail anyway."""
_FEWEST_IN_A_PART = 5
_SYNTHETIC_FIELD = InducingField(inclination=60.0, declination=0.0, strength=50_000.0)


def read_surveys(settings: BlockSettings, files: Mapping[str, bytes]) -> list[Survey]:
    """One for each source, in the coordinates of the first."""
    surveys = []
    for data, unit in settings.sources:
        survey = read_field(data, unit, files)
        is_deliberate = data.thin or settings.grid.cell
        surveys.append(survey if is_deliberate else thinned_to(survey, _MOST_STATIONS))
    return [in_frame_of(surveys[0], survey) for survey in surveys]


def blank_surveys(settings: BlockSettings) -> list[Survey]:
    """The stations of `survey` for each source, with every value still zero."""
    blank = replace(blank_survey(settings.survey), inducing_field=_SYNTHETIC_FIELD)
    return [replace(blank, unit=source.unit) for source in settings.sources]


def split_survey(survey: Survey, parts: PartSettings) -> list[Survey]:
    """Parts that share no station, and keep the stations in their order."""
    if parts.count == 1:
        return [survey]
    places = survey.stations[:, :-1]
    if len(places) < _FEWEST_IN_A_PART * parts.count:
        raise InputError(
            f"parts.count: {len(places)} stations are too few for {parts.count} parts of at "
            f"least {_FEWEST_IN_A_PART}."
        )
    longest_last = places.T[np.argsort(np.ptp(places, axis=0), kind="stable")]
    ranks = np.argsort(np.lexsort(longest_last))
    is_alternate = parts.split == "alternate"
    numbers = ranks % parts.count if is_alternate else ranks * parts.count // len(ranks)
    readings = {
        name: getattr(survey, name) for name in ("stations", "values", "errors", "clearance")
    }
    return [
        replace(survey, **{k: v[numbers == part] for k, v in readings.items() if v is not None})
        for part in range(parts.count)
    ]


def draw_truths(
    given: TrueLayerSettings, layout: Layout, rng: np.random.Generator
) -> dict[str, Floats]:
    """The true model behind the data in each unit. Both have the same depths."""
    require_within("truth.depth", given.depth, "depth", layout.depth_range)
    length = given.length or 2 * layout.plan.spacing[0]
    relief, pattern, other = (smooth_pattern(layout, length, rng) for _ in range(3))
    draw_levels = random_levels if given.levels == "anywhere" else levels_near_starts
    levels = np.array(given.depth or draw_levels(layout, rng))
    depths = layout.order_depths(levels[:, None] * np.exp(given.relief * relief))
    jumps = {"mGal": given.density * (1 + given.variation * pattern)}
    if isinstance(given, TrueMagneticLayerSettings):
        related = given.correlation * pattern + np.sqrt(1 - given.correlation**2) * other
        jumps["nT"] = given.susceptibility * (1 + given.variation * related)
    return {unit: np.array([values, depths]) for unit, values in jumps.items()}

"""The survey of a trial, read or made, and the columns of rock beneath it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.inputs import reading_notes
from gravexp.formats.survey import Survey
from gravexp.methods.shared.reading import read_field, thinned_to
from gravexp.methods.shared.settings.noise import NoiseSettings
from gravexp.methods.shared.synthetic_survey import blank_survey, observe
from gravexp.methods.shared.terrain import place_on_terrain
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.settings.surface import Centres, SurfaceSettings
from gravexp.physics.ground import elevation_at
from gravexp.store.records import Note
from gravexp.surfaces.bumps.model import Surface, SurfaceModel
from gravexp.surfaces.columns import Columns, column_size
from gravexp.surfaces.fading import CONSTANT, Decay, DepthLaw, FactorTable

_MOST_STATIONS = 5000
_MOST_SAMPLED = 2000
"""The host's modes take the cube of the stations to find, so a file is thinned to this."""
_MOST_PAIRS = 3e7
"""Of a station and a column; a Jacobian holds a few arrays of this size."""
_FINER = 3
"""A synthetic field is summed over columns this much narrower than those that invert it."""


@dataclass(frozen=True)
class Site:
    survey: Survey
    terrain: SurfaceModel
    """The stations, the columns and their ground, with no surface yet."""
    notes: list[Note]
    true_parameters: Floats | None = None
    true_model: SurfaceModel | None = None

    @property
    def true_depths(self) -> Floats | None:
        if self.true_model is None or self.true_parameters is None:
            return None
        return self.true_model.depths(self.true_parameters)


def prepare_site(
    settings: ContactParetoSettings, files: Mapping[str, bytes], rng: np.random.Generator
) -> Site:
    """`rng` draws the noise of a synthetic survey."""
    if settings.data.file:
        survey = read_field(settings.data, "mGal", files)
        if not settings.uses_bumps:
            survey = thinned_to(survey, _MOST_SAMPLED)
    else:
        survey = blank_survey(settings.survey)
    landscape, (survey,), notes = place_on_terrain(settings.topography, files, [survey])
    positions = survey.stations[:, :-1]
    window = _window(positions)
    size = settings.grid.cell or column_size(positions, window)
    _refuse_oversized(len(positions), window, size)
    terrain = _terrain(survey.stations, landscape, Columns.over(window, size))
    if settings.data.file:
        return Site(survey, terrain, [*reading_notes(survey), *notes])
    truths = [_truth(key, given, settings, len(window)) for key, given in settings.sought.items()]
    surfaces = tuple(surface for surface, _ in truths)
    parameters = np.concatenate([values for _, values in truths])
    finer = _terrain(survey.stations, landscape, Columns.over(window, size / _FINER))
    survey = _with_noise(
        survey, replace(finer, surfaces=surfaces).field(parameters), settings.noise, rng
    )
    return Site(survey, terrain, notes, parameters, replace(terrain, surfaces=surfaces))


def build_surface(key: str, settings: ContactParetoSettings, centres: Floats) -> Surface:
    """The fixed part of the surface that `settings.sought[key]` describes."""
    given = settings.sought[key]
    on_top = key == next(iter(settings.sought))
    kind = given.kind or ("basin" if on_top and given.contrast < 0 else "contact")
    return Surface(given.contrast, centres, kind, given.exponent, _depth_law(given))


def kind_notes(key: str, given: SurfaceSettings, surface: Surface) -> list[str]:
    meaning = "the floor of a basin" if surface.kind == "basin" else "a buried contact"
    return [] if given.kind else [f"Took {key} as {meaning} ({key}.kind={surface.kind})."]


def _depth_law(given: SurfaceSettings) -> DepthLaw:
    if given.depth_factors:
        return FactorTable(*zip(*given.depth_factors, strict=True))
    return Decay(given.decay.length, given.decay.law) if given.decay.length else CONSTANT


def centres_of(key: str, centres: Centres, axes: int) -> Floats:
    if any(len(centre) != axes for centre in centres):
        shape = "a profile, so write [x,...]" if axes == 1 else "a map, so write [[x,y],...]"
        raise InputError(f"{key}: the survey is {shape}, in metres.")
    return np.array(centres, dtype=float)


def _window(positions: Floats) -> Floats:
    """The limits of the stations along each axis, widened where they nearly form a line."""
    low, high = positions.min(axis=0), positions.max(axis=0)
    margin = np.maximum(0.05 * (high - low).max() - (high - low), 0.0) / 2
    return np.column_stack([low - margin, high + margin])


def _refuse_oversized(stations: int, window: Floats, size: float) -> None:
    if stations > _MOST_STATIONS:
        raise InputError(
            f"The survey has {stations:,} stations, and contact surfaces take {_MOST_STATIONS:,}. "
            "Keep one in every so many metres with data.thin, or raise survey.spacing."
        )
    columns = np.prod(np.ptp(window, axis=1) / size + 1)
    if columns * max(stations, 300) > _MOST_PAIRS:
        raise InputError(
            f"grid.cell: columns of {size:g} m are too many ({columns:,.0f}) for {stations:,} "
            "stations. Widen them, or leave grid.cell out."
        )


def _terrain(stations: Floats, landscape: Floats, columns: Columns) -> SurfaceModel:
    ground = elevation_at(columns.centres, landscape)
    # On a slope, a column's flat top must not bury the stations that stand on it.
    np.minimum.at(ground, columns.holding(stations[:, :-1]), stations[:, -1])
    datum = float(elevation_at(stations[:, :-1], landscape).mean())
    return SurfaceModel((), stations, columns, ground, datum)


def _truth(
    key: str, given: SurfaceSettings, settings: ContactParetoSettings, axes: int
) -> tuple[Surface, Floats]:
    truth = given.truth
    centres = centres_of(f"{key}.truth.centres", truth.centres or given.centres or (), axes)
    widths = np.broadcast_to(np.asarray(truth.width), (axes, len(centres)))
    parameters = np.concatenate([[truth.level], truth.amplitude, widths.ravel()])
    return build_surface(key, settings, centres), parameters


def _with_noise(
    survey: Survey, field: Floats, noise: NoiseSettings, rng: np.random.Generator
) -> Survey:
    level = (noise.relative or 0.0) * np.abs(field).max() if noise.level is None else noise.level
    if not field.any():
        raise InputError("surface.truth has no field: it is flat, or wholly above the ground.")
    return observe(survey, field, level, noise, rng)

"""All that a trial on blocks starts from: the layout, and each survey ready to be fitted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.corrections import Schedule
from gravexp.blocks.layout import Layout
from gravexp.blocks.maps import FieldMap, Fit, Forward
from gravexp.blocks.prisms import bottomless_magnetic
from gravexp.blocks.starts import starting_model
from gravexp.blocks.steps import Options
from gravexp.experiment.inputs import reading_notes
from gravexp.formats.survey import Survey
from gravexp.methods.blocks.choosing_blocks import build_layout, describe_layout, require_within
from gravexp.methods.blocks.settings.blocks import BlockSettings, DescentSettings
from gravexp.methods.blocks.settings.joint_gravmag import JointGravmagSettings
from gravexp.methods.blocks.settings.several_models import PartSettings
from gravexp.methods.blocks.surveys import blank_surveys, draw_truths, read_surveys, split_survey
from gravexp.methods.shared.magnetometer import magnetometer
from gravexp.methods.shared.settings.contrasts import Contrast, span_of
from gravexp.methods.shared.synthetic_survey import observe
from gravexp.methods.shared.terrain import place_on_terrain
from gravexp.methods.shared.tolerance import noise_quantile
from gravexp.physics.background import background_shapes
from gravexp.physics.noise import noise_covariance
from gravexp.store.records import Note

USUAL_NOISE = 0.005
"""Of the anomaly's peak, for synthetic data; of its range, for data whose errors are unknown."""
_WHOLE = PartSettings()

NoiseSource = Literal["given", "file", "tolerance", "assumed"]


@dataclass(frozen=True)
class Channel:
    """One survey, with how closely it is to be fitted."""

    survey: Survey
    map: FieldMap
    noise_source: NoiseSource
    bound: float
    """The greatest `Fit.misfit` that passes: a little above the target, since noise varies."""
    truth: Floats | None = None

    def start(
        self, rank: float, depths: tuple[float, ...] | None, values: tuple[float, ...] | None
    ) -> Fit:
        """As `starting_model`."""
        name = "density" if self.survey.unit == "mGal" else "susceptibility"
        require_within("A start", depths, "depth", self.map.forward.layout.depth_range)
        require_within("A start", values, name, self.map.value_range)
        given = (None if each is None else np.array(each) for each in (depths, values))
        return self.map.fit(starting_model(self.map, rank, *given))


@dataclass(frozen=True)
class Site:
    layout: Layout
    channels: list[Channel]
    notes: list[Note]


def prepare_site(
    settings: BlockSettings,
    files: Mapping[str, bytes],
    rng: Callable[[str], np.random.Generator],
    models: int,
    parts: PartSettings = _WHOLE,
) -> Site:
    """`rng` gives the stream for a purpose, and `models` is how many will be held at once."""
    surveys = read_surveys(settings, files) if settings.data.file else blank_surveys(settings)
    terrain, surveys, notes = place_on_terrain(settings.topography, files, surveys)
    layout = build_layout(settings, [survey.stations for survey in surveys], terrain, models)
    truths = {} if settings.data.file else draw_truths(settings.truth, layout, rng("truth"))
    channels = []
    for number, survey in enumerate(surveys):
        forward, truth = _forward(settings, layout, survey), truths.get(survey.unit)
        if truth is not None:
            field = forward.field(truth)
            level = _stated_level(settings, survey.unit, np.abs(field).max(), USUAL_NOISE)
            survey = observe(survey, field, level, settings.noise, rng(f"noise {number}"))
        for part in split_survey(survey, parts):
            channel = _channel(
                settings,
                part,
                replace(forward, stations=part.stations),
                float(np.ptp(survey.values)),
            )
            channels.append(replace(channel, truth=truth))
    texts = [describe_layout(layout)]
    if settings.data.file and settings.background is None:
        texts.append("Fitted a constant background (background=none|constant|linear).")
    return Site(layout, channels, [*reading_notes(*surveys), *map(Note, texts), *notes])


def descent_options(given: DescentSettings, coupling: float = 0.0) -> Options:
    schedule = Schedule(given.early, given.late, given.ramp)
    return Options(given.iterations, schedule, coupling, given.memory, given.damping)


def _forward(settings: BlockSettings, layout: Layout, survey: Survey) -> Forward:
    if survey.unit == "mGal" or not isinstance(settings, JointGravmagSettings):
        return Forward(layout, survey.stations)
    sensor = magnetometer(settings.magnetics, survey)
    assert sensor.field is not None
    prism_field = partial(
        bottomless_magnetic, field=sensor.field, component=sensor.component, azimuth=sensor.azimuth
    )
    return Forward(layout, survey.stations, prism_field)


def _channel(settings: BlockSettings, survey: Survey, forward: Forward, extent: float) -> Channel:
    """`extent` is the range of the whole anomaly, of which the survey may be a part."""
    errors, source = _errors(settings, survey, extent)
    background = settings.background or ("constant" if settings.data.file else "none")
    shapes = background_shapes(survey.stations, background)
    target = bound = 1.0 if source == "tolerance" else settings.tolerance.factor or 1.0
    if source in ("given", "file") and settings.tolerance.factor is None:
        noise = settings.noise
        covariance = noise_covariance(noise.kind, survey.stations, 1.0, noise.length)
        bound = noise_quantile("rms", noise.kind, np.ones(len(errors)), covariance, survey.stations)
    value_range = span_of(_jump_limits(settings, survey.unit))
    field_map = FieldMap(forward, survey.values, errors, shapes, target, value_range)
    return Channel(survey, field_map, source, bound)


def _errors(settings: BlockSettings, survey: Survey, extent: float) -> tuple[Floats, NoiseSource]:
    """What residuals are measured against. The settings override the errors in a file."""
    ones = np.ones(len(survey.values))
    if settings.tolerance.rms and survey.unit == "mGal":
        return settings.tolerance.rms * ones, "tolerance"
    if settings.data.file and (level := _stated_level(settings, survey.unit, extent, 0.0)):
        return level * ones, "given"
    if survey.errors is not None:
        return survey.errors, "file" if settings.data.file else "given"
    return USUAL_NOISE * extent * ones, "assumed"


def _stated_level(settings: BlockSettings, unit: str, peak: float, usual_share: float) -> float:
    level = settings.noise.level
    if unit == "nT" and isinstance(settings, JointGravmagSettings):
        level = settings.magnetics.noise
    share = usual_share if settings.noise.relative is None else settings.noise.relative
    return share * peak if level is None else level


def _jump_limits(settings: BlockSettings, unit: str) -> Contrast:
    if unit == "nT" and isinstance(settings, JointGravmagSettings):
        return settings.blocks.susceptibility
    return settings.blocks.density

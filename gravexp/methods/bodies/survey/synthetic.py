"""A made-up survey: its stations, a true body and that body's noisy field."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.compiling import Priors, depth_profile
from gravexp.methods.bodies.priors.contradictions import with_neighbours
from gravexp.methods.bodies.settings.body import BodySettings
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.survey.materials import true_material
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.sensors import (
    blank_surveys,
    build_forward,
    refuse_one_sided_noise,
    stated_levels,
)
from gravexp.methods.shared.terrain import place_on_terrain
from gravexp.physics.families import FAMILIES, random_body
from gravexp.physics.noise import draw_noise


def blank_observations(settings: BodiesSettings, files: Mapping[str, bytes]) -> Observations:
    """The stations of `survey`, with every value still zero."""
    terrain, surveys, _ = place_on_terrain(settings.topography, files, blank_surveys(settings))
    forward = build_forward(settings, surveys)
    return Observations(forward, terrain, np.zeros(len(forward.stations)))


def draw_truth(
    settings: BodiesSettings, space: Space, priors: Priors, rng: np.random.Generator, turn: int = 0
) -> Bytes:
    """Label the true bodies' cells. `turn` picks the family of a body whose family is `any`."""
    labels = np.zeros(space.grid.size, np.uint8)
    for index, (key, body) in enumerate(settings.sought.items()):
        if family := family_of(body, turn):
            free = _free_cells(labels, priors.bodies[index].allowed, space)
            cells = random_body(family, space.grid, rng, free, settings.priors.min_neighbours)
        elif body.truth.is_given:
            cells = space.occupied(body.truth, f"{key}.truth")
        else:
            raise InputError(
                f"There are no data: name a survey in data.file, or describe {key}.truth, as "
                "experiment=synthetic does."
            )
        if labels[cells].any():
            raise InputError(f"{key}.truth overlaps another true body.")
        labels[cells] = index + 1
    return labels


def family_of(body: BodySettings, turn: int) -> str | None:
    """The family that its truth is drawn from in this turn, if it is a random shape."""
    names = list(FAMILIES)
    return names[turn % len(names)] if body.truth.family == "any" else body.truth.family


def true_field(
    observations: Observations, settings: BodiesSettings, space: Space, labels: Bytes
) -> Floats:
    """In the data's units. A body whose contrast is a range has the middle of it."""
    field = np.zeros(len(observations.values))
    for label, body in enumerate(settings.sought.values(), 1):
        profile = depth_profile(body, space)
        factors = (labels == label) * (1.0 if profile is None else profile)
        material = true_material(body)
        field += observations.forward.field(*space.prisms(factors), material)
    return field


def with_noise(
    observations: Observations, settings: BodiesSettings, field: Floats, rng: np.random.Generator
) -> Observations:
    """Observe a field with the errors that the settings describe."""
    forward, noise = observations.forward, settings.noise
    parts = list(zip(forward.sensors, forward.rows, strict=True))
    levels = stated_levels(settings, forward, [np.abs(field[rows]).max() for rows in forward.rows])
    refuse_one_sided_noise(forward, levels)
    if not all(levels):
        return replace(observations, values=field).balanced()
    errors = forward.for_each_datum([level or 0.0 for level in levels])
    drawn = [
        draw_noise(noise.kind, s.stations, errors[rows], rng, noise.length) for s, rows in parts
    ]
    values = field + np.concatenate(drawn)
    return replace(observations, values=values, errors=errors, error_source="given").balanced()


def _free_cells(labels: Bytes, allowed: Mask | None, space: Space) -> Mask:
    taken = with_neighbours(labels > 0, space.grid.shape) if labels.any() else labels > 0
    return ~taken if allowed is None else allowed & ~taken

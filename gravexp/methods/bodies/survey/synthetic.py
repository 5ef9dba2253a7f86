"""A made-up survey: its stations, a true body and that body's noisy field."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.compiling import Priors, compile_priors, depth_profile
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
from gravexp.physics.grid import Grid
from gravexp.physics.noise import draw_noise

_FINER = 3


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


def draw_truth_off_grid(
    observations: Observations,
    settings: BodiesSettings,
    space: Space,
    rng: np.random.Generator,
    turn: int,
) -> tuple[Bytes, Floats]:
    """The labels and the field of true bodies that are drawn on finer cells than the grid's.

    A body's label goes to the cells that it fills most, as many as hold its volume.
    """
    grid = space.grid
    spacing, shape = np.divide(grid.spacing, _FINER), np.multiply(grid.shape, _FINER)
    fine = Space.under(
        observations.terrain, Grid(grid.origin, tuple(spacing.tolist()), tuple(shape.tolist()))
    )
    priors = compile_priors(settings, fine, observations.forward.kept_clear)
    exact = draw_truth(settings, fine, priors, rng, turn)
    parts = exact.reshape([count for cells in grid.shape for count in (cells, _FINER)])
    labels = np.zeros(grid.size, np.uint8)
    for label in range(1, len(priors.bodies) + 1):
        shares = (parts == label).mean(axis=tuple(range(1, parts.ndim, 2))).ravel()
        labels[np.argsort(-shares, kind="stable")[: max(round(shares.sum()), 1)]] = label
    return labels, true_field(observations, settings, fine, exact)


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
    observations: Observations,
    settings: BodiesSettings,
    field: Floats,
    rng: np.random.Generator,
    unwanted: Floats | float = 0.0,
) -> Observations:
    """Observe the bodies' field and an `unwanted` one, with the errors of the settings."""
    forward, noise = observations.forward, settings.noise
    parts = list(zip(forward.sensors, forward.rows, strict=True))
    levels = stated_levels(settings, forward, [np.abs(field[rows]).max() for rows in forward.rows])
    refuse_one_sided_noise(forward, levels)
    if not all(levels):
        return replace(observations, values=field + unwanted).balanced()
    errors = forward.for_each_datum([level or 0.0 for level in levels])
    drawn = [
        draw_noise(noise.kind, s.stations, errors[rows], rng, noise.length) for s, rows in parts
    ]
    values = field + unwanted + np.concatenate(drawn)
    return replace(observations, values=values, errors=errors, error_source="given").balanced()


def _free_cells(labels: Bytes, allowed: Mask | None, space: Space) -> Mask:
    taken = with_neighbours(labels > 0, space.grid.shape) if labels.any() else labels > 0
    return ~taken if allowed is None else allowed & ~taken

"""Removing the field of known bodies from the data."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.methods.bodies.settings.priors import KnownBody
from gravexp.methods.bodies.space.ground_grid import Space, limits_of
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.material import Material, vector_along
from gravexp.physics.grid import Grid

_SHAPE = {2: (256, 256), 3: (40, 40, 64)}
"""A known body is drawn on a fine grid of its own, so it may lie outside the sought bodies'."""


def without_known(observations: Observations, bodies: tuple[KnownBody, ...]) -> Observations:
    if not bodies:
        return observations
    fields = [_field(body, f"priors.known.{i}", observations) for i, body in enumerate(bodies)]
    field = np.sum(fields, axis=0)
    return replace(observations, values=observations.values - field, known_field=field)


def _field(body: KnownBody, key: str, observations: Observations) -> Floats:
    limits = limits_of(body, key, observations.terrain)
    limits[-1, 1] = min(limits[-1, 1], observations.terrain[:, -1].max())
    if not np.isfinite(limits).all():
        raise InputError(f"{key}: a known body needs limits on every side.")
    shape = _SHAPE[len(limits)]
    spacing = (limits[:, 1] - limits[:, 0]).clip(1e-9) / shape
    space = Space.under(observations.terrain, Grid(tuple(limits[:, 0]), tuple(spacing), shape))
    bounds, factors = space.prisms(space.occupied(body, key).astype(float))
    remanence = body.remanence and vector_along(body.remanence[0], body.remanence[1:])
    material = Material(body.density or 0.0, body.susceptibility or 0.0, remanence)
    return observations.forward.field(bounds, factors, material)

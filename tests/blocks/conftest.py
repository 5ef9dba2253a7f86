"""Small problems on layers of blocks, with stations on uneven ground."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from gravexp.blocks.layout import Layout
from gravexp.blocks.maps import FieldMap, Forward
from gravexp.blocks.prisms import bottomless_gravity, bottomless_magnetic
from gravexp.physics.background import background_shapes
from gravexp.physics.grid import Grid

FIELDS = {
    "gravity": bottomless_gravity,
    "magnetic": partial(bottomless_magnetic, field=(55.0, -20.0, 50_000.0)),
}


class Ground:
    """A layout, from which a test draws models and the maps that they give."""

    def __init__(self, axes=1, layers=2, seed=0):
        self.rng = np.random.default_rng(seed)
        plan = Grid((0.0,), (200.0,), (8,)) if axes == 1 else Grid((0.0, 0.0), (400.0,) * 2, (4, 3))
        floor = -1500.0 if axes == 1 else None
        self.layout = Layout(plan, self.rng.uniform(-20, 0, plan.size), layers, (15, 700), floor)
        places = self.rng.uniform(0, np.multiply(plan.shape, plan.spacing), (40 * axes, axes))
        self.stations = np.column_stack([places, self.rng.uniform(0, 30, len(places))])

    def model(self):
        _, layers, columns = self.layout.shape
        depths = 130 * np.arange(1, layers + 1)[:, None] + self.rng.uniform(-50, 50, columns)
        return np.array([self.rng.uniform(0.05, 0.2, (layers, columns)), depths])

    def map(self, truth=None, field="gravity", noise=0.005, background="none", **options):
        forward = Forward(self.layout, self.stations, FIELDS[field])
        exact = forward.field(self.model() if truth is None else truth)
        errors = (noise or 0.005) * np.abs(exact).max() * self.rng.uniform(0.8, 1.2, len(exact))
        observed = exact + bool(noise) * errors * self.rng.standard_normal(len(exact))
        shapes = background_shapes(self.stations, background)
        return replace(FieldMap(forward, observed, errors, shapes), **options)


@pytest.fixture
def ground():
    return Ground

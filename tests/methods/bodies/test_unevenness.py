"""Ground that is rougher in places, and anomalies that crowd each other."""

import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.methods.bodies.host.unevenness import host_envelope
from gravexp.methods.bodies.trial import build_scene, run
from gravexp.physics.gravity import prism_gravity

STATIONS = np.column_stack([np.linspace(0, 5000, 121), np.zeros(121)])
QUICK = {"solver": {"budget": 12_000}, "criteria": {"names": ["laplace"]}}


def field_of(*blocks):
    boxes, densities = zip(*blocks, strict=True)
    field = np.array(densities) @ prism_gravity(np.array(boxes, float), STATIONS)
    return field + np.random.default_rng(0).normal(0, 0.02, len(field))


def test_only_roughness_beyond_the_stated_errors_raises_the_envelope(trial):
    field, body = field_of(([2200, 2800, -500, -200], 0.3)), {"density": 0.3}
    errors = np.where(STATIONS[:, 0] < 1500, 0.3, 0.02)
    residual = np.random.default_rng(1).normal(0, errors)
    unstated = build_scene(trial((STATIONS, field), body=body)).observations
    envelope = host_envelope(unstated, residual)
    assert envelope[:25].min() > 3
    assert envelope[50:].max() < 1.2
    assert host_envelope(unstated, residual / errors) is None
    stated = build_scene(trial((STATIONS, field, errors), body=body)).observations
    assert host_envelope(stated, residual) is None


def test_a_low_between_two_highs_is_sought_but_a_lone_high_is_refused(trial):
    highs = ([900, 1700, -500, -150], 0.3), ([3300, 4100, -500, -150], 0.3)
    crowded = field_of(([2200, 2800, -650, -150], -0.3), *highs)
    box = build_scene(trial((STATIONS, crowded), body={"density": -0.3})).box_fit.boxes[0]
    assert box[0].mean() == pytest.approx(2500, abs=100)
    with pytest.raises(InputError, match="this sign"):
        build_scene(trial((STATIONS, field_of(highs[0])), body={"density": -0.3}))


def test_one_of_two_slabs_beside_a_dense_core_is_not_brought_to_the_surface(trial):
    slabs = ([1500, 2100, -520, -120], -0.3), ([2900, 3500, -520, -120], -0.3)
    field = field_of(*slabs, ([2100, 2900, -520, -120], 0.05))
    result = run(trial((STATIONS, field), body={"density": -0.3}, **QUICK))
    rows = {row["quantity"]: row for row in result.tables["intervals"]}
    assert rows["top_depth"]["median"] == pytest.approx(120, abs=50)
    assert rows["size"]["median"] == pytest.approx(600 * 400, rel=0.3)
    assert abs(rows["centre_x"]["median"] - 2500) == pytest.approx(700, abs=100)

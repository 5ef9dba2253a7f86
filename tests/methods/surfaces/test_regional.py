"""The choice of a background under a basin."""

import numpy as np
import pytest

from gravexp.experiment.config.composition import compose_runs
from gravexp.formats.survey import Survey
from gravexp.methods.surfaces.regional import choose_background
from gravexp.physics.gravity import prism_gravity

X = np.linspace(0, 20_000, 61)
PROFILE = np.column_stack([X, 0 * X])
CLOSED = ([4000, 7000, 12_500, 15_000], [0, 900, 1500, 0])


def basin(corners, depths):
    middles = np.arange(-10_000, 40_000, 100.0)
    floor = np.interp(middles, corners, depths)
    strips = np.column_stack([middles - 50, middles + 50, -floor, 0 * floor])[floor > 0]
    return -0.4 * prism_gravity(strips, PROFILE).sum(axis=0)


def choose(values, *overrides, stations=PROFILE):
    keys = ["experiment=contact_pareto", "data.file=basin.csv", "surface.density=-0.4"]
    [run] = compose_runs([*keys, *overrides], {})
    noise = np.random.default_rng(0).normal(0, 0.1, len(values))
    background, notes = choose_background(run.settings, Survey(stations, values + noise - 12))
    return background, [note.text for note in notes if note.level == "warning"]


@pytest.mark.parametrize(("rise", "background"), [(0, "constant"), (6, "linear"), (-15, "linear")])
def test_a_slope_on_both_flanks_is_regional(rise, background):
    assert choose(basin(*CLOSED) + rise * X / 20_000) == (background, [])


@pytest.mark.parametrize(
    "floor",
    [
        ([6000, 24_000, 25_000], [0, 1500, 0]),
        ([7000, 9000], [0, 1200]),
        ([7000, 10_000, 23_000], [0, 1500, 0]),
        ([6000, 8000, 15_000], [0, 1500, 700]),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_basin_that_runs_off_one_end_keeps_a_level_background(floor, order):
    assert choose(basin(*floor)[::order], "host=uniform") == ("constant", [])


def test_a_slope_that_may_be_the_basin_gets_a_warning():
    wedge = basin([-2000, 30_000], [0, 1500])
    background, [warning] = choose(wedge)
    assert background == "constant"
    assert "background=linear" in warning
    assert choose(wedge, "background=constant") == ("constant", [])


def test_a_slope_under_a_contact_gets_a_warning():
    background, [warning] = choose(basin(*CLOSED) + 6 * X / 20_000, "surface.kind=contact")
    assert background == "constant"
    assert "differ by 5.9 mGal" in warning


@pytest.mark.parametrize(
    ("centre", "slope", "background"),
    [(10_000, 0, "constant"), (10_000, 4e-4, "linear"), (19_000, 0, "constant")],
)
def test_a_map_is_judged_by_its_rim(centre, slope, background):
    x, y = (axis.ravel() for axis in np.meshgrid(X[::3], X[::3]))
    bowl = -20 / (1 + ((x - centre) ** 2 + (y - 10_000) ** 2) / 4000**2) ** 2
    stations = np.column_stack([x, y, 0 * x])
    assert choose(bowl + slope * (x - y / 2), "host=uniform", stations=stations) == (background, [])

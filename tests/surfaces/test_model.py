import harmonica
import numpy as np
import pytest
from scipy.integrate import quad

from gravexp.surfaces.attraction import total_field
from gravexp.surfaces.bumps.model import Surface, SurfaceModel
from gravexp.surfaces.columns import Columns, lattice
from gravexp.surfaces.fading import CONSTANT, Decay, FactorTable, slab_thickness

G = 6.6743e-3
"""In mGal for g/cm³ and metres."""
TABLE = (100, 450, 800, 1200), (1, 0.5, 0.7, 0.3)
LAWS = {
    CONSTANT: lambda d: 1,
    Decay(900): lambda d: np.exp(-d / 900),
    Decay(900, "hyperbolic"): lambda d: (1 + d / 900) ** -2,
    FactorTable(*TABLE): lambda d: np.interp(d, *TABLE),
}
ALONG = np.linspace(-2000, 4000, 7)


def model_of(*surfaces, size=250):
    axes = surfaces[0].centres.shape[1]
    positions = lattice([ALONG] * axes)
    columns = Columns.over(np.array([[-2000.0, 4000.0]] * axes), size)
    stations = np.column_stack([positions, np.zeros(len(positions))])
    return SurfaceModel(surfaces, stations, columns, np.zeros(len(columns.bounds)))


def test_a_map_agrees_with_a_fine_sum_of_harmonica_prisms():
    """The first bump is cut off by the ground; the second dips below the plane."""
    model = model_of(Surface(0.5, np.array([[0.0, 1000.0], [2500.0, 0.0]])))
    field = model.field(np.array([800.0, 950, -400, 1500, 1200, 2000, 1000]))

    outer = np.arange(4500.0, 16001, 500)
    edges = 1000 + np.concatenate([-outer[::-1], np.arange(-4040.0, 4041, 80), outer])
    low, high = lattice([edges[:-1]] * 2), lattice([edges[1:]] * 2)
    x, y = (low + high).T / 2
    top = -800 + 950 / (1 + (x / 1500) ** 2 + ((y - 1000) / 2000) ** 2) ** 2
    top = np.minimum(top - 400 / (1 + ((x - 2500) / 1200) ** 2 + (y / 1000) ** 2) ** 2, 0)
    heights = np.sort([top, np.full_like(top, -800)], axis=0)
    prisms = np.column_stack([low[:, 0], high[:, 0], low[:, 1], high[:, 1], *heights])
    some = slice(None, None, 3)
    expected = harmonica.prism_gravity(
        model.stations[some].T, prisms, 500 * np.sign(top + 800), "g_z", parallel=False
    )
    assert field[some] == pytest.approx(expected, abs=0.01 * np.abs(expected).max())


@pytest.mark.parametrize("law", LAWS)
def test_a_basin_profile_agrees_with_a_stack_of_thin_sheets(law):
    model = model_of(Surface(-0.4, np.array([[1000.0]]), "basin", law=law), size=25)
    depth = np.arange(0.05, 1500, 0.1)
    half_width = 1400 * np.sqrt(np.sqrt(1500 / depth) - 1)
    offset = ALONG[:, None] - 1000
    angle = np.arctan((offset + half_width) / depth) - np.arctan((offset - half_width) / depth)
    expected = 2 * G * -0.4 * 0.1 * (angle * LAWS[law](depth)).sum(axis=1)
    field = model.field(np.array([0.0, -1500, 1400]))
    assert field == pytest.approx(expected, abs=0.003 * np.abs(expected).max())


@pytest.mark.parametrize("axes", [1, 2])
@pytest.mark.parametrize(("height", "share"), [(50, 1), (0, 1), (-25, 0.5), (-100, -1)])
def test_a_wide_plate_is_a_slab_above_on_inside_and_below(axes, height, share):
    """The station is on the edge of two columns, or the corner of four."""
    edges = np.array([-1e8, 0, 1e8])
    bounds = Columns((edges,) * axes, np.array([[-1.0, 1.0]] * axes)).bounds
    faces, jumps = np.tile([[0.0, -100.0], [1.0, -1.0]], (len(bounds), 1, 1)).transpose(1, 0, 2)
    station = np.array([[0.0] * axes + [height]])
    field = total_field(station, bounds, faces.copy(), jumps.copy())
    assert field == pytest.approx([2 * np.pi * G * 100 * share], rel=1e-4)


@pytest.mark.parametrize("law", LAWS)
def test_slab_thickness_undoes_the_integral_of_the_law(law):
    integral = quad(LAWS[law], 0, 1400, points=TABLE[0])[0]
    anomaly = np.array([-0.3 * 2 * np.pi * G * integral])
    assert slab_thickness(anomaly, -0.3, law) == pytest.approx(1400, rel=1e-3)


def stacked(axes, law=CONSTANT):
    """A basin that outcrops, and below it a contact that rises into the basin's floor."""
    basin = Surface(-0.3, np.full((2, axes), [[0.0], [2500.0]]), "basin", law=law)
    contact = Surface(0.2, np.full((1, axes), 300.0), exponent=1.5, law=law)
    parameters = np.array([30.0, -700, 200, *[1300.0] * 2 * axes, 1500, 1100, *[1700.0] * axes])
    return model_of(basin, contact, size=500), parameters


def test_surfaces_stay_below_the_ground_and_in_order():
    model, parameters = stacked(1)
    upper, lower = model.elevations(parameters)
    assert upper.max() == 0
    assert (lower - upper).max() == 0
    assert (lower < upper).any()


@pytest.mark.parametrize("axes", [1, 2])
@pytest.mark.parametrize(
    ("law", "error"), [(CONSTANT, 1e-4), (Decay(2000), 1e-3), (FactorTable(*TABLE), 1e-3)]
)
def test_the_jacobian_matches_finite_differences(axes, law, error):
    model, parameters = stacked(axes, law)
    steps = 0.01 * np.eye(len(parameters))
    slopes = [(model.field(parameters + h) - model.field(parameters - h)) / 0.02 for h in steps]
    assert model.jacobian(parameters) == pytest.approx(
        np.array(slopes), abs=error * np.abs(slopes).max()
    )

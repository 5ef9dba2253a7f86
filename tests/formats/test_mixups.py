"""Labels and columns that could be taken for what they are not."""

import numpy as np
import pytest

from gravexp.errors import InputError

X = 50.0 * np.arange(61)
G = (1.5 / (1 + ((X - 1500) / 300) ** 2)).round(4)
HILL = (420 + 220 * np.sin(X / 700)).round(2)
PLAIN = 20 + 0.009 * X
EAST, NORTH = np.random.default_rng(0).uniform(0, 3000, (2, 61)).round(1)


def table(header, *columns):
    rows = (";".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize(
    ("label", "factor"),
    [
        ("Bouguer (2.67 g/cm3)", 1),
        ("Bouguer 2.67 g/cm³", 1),
        ("BA [2670 kg/m^3]", 1),
        ("CBA (2670 kg m-3)", 1),
        ("Bouguer (2.67 g·cm⁻³)", 1),
        ("Bouguer (2.67 Mg/m3)", 1),
        ("Bouguer (2.67 t/m3)", 1),
        ("Bouguer_2.67g/cc", 1),
        ("BA_267_gcm3", 1),
        ("Bouguer density 2.67", 1),
        ("Буге σ=2,67 г/см3", 1),
        ("Буге (2,3 г/куб.см), мкГал", 1e-3),
        ("Bouguer (uGal, rho = 2.67 g/cm3)", 1e-3),
    ],
)
def test_a_reduction_density_is_no_unit(read, label, factor):
    survey = read(table(f"x;z;{label}", X, HILL, G))
    np.testing.assert_allclose(survey.values, factor * G)
    assert not survey.doubts


def test_a_column_of_densities_is_no_anomaly(read):
    survey = read(table("x;Density (g/cm3);Bouguer (2.67 g/cm3)", X, 2.6 + 0 * X, G))
    np.testing.assert_array_equal(survey.values, G)


@pytest.mark.parametrize(
    "label",
    ["g (mGal/km)", "g, uGal/m", "g_mgal_per_km", "Δg, мГал/км", "g (Eötvös)", "gz [E]"],
)
@pytest.mark.parametrize("options", [{}, {"value": 3}, {"value_unit": "nT"}])
def test_a_gradient_of_no_named_component_is_refused(read, label, options):
    with pytest.raises(InputError, match=r"column 3 .* holds a gradient"):
        read(table(f"x;y;z;{label}", EAST, NORTH, HILL, G), **options)


def test_eotvos_in_a_row_of_units_is_a_gradient(read):
    with pytest.raises(InputError, match="holds a gradient"):
        read(table("x;z;g\nm;m;E", X, HILL, G))


def test_an_anomaly_is_found_beside_gradients_and_corrections(read):
    header = "X (E);Eotvos;dg (mGal/km);Gravity (Eotvos corrected)"
    np.testing.assert_array_equal(read(table(header, X, HILL, HILL, G)).values, G)


@pytest.mark.parametrize("header", ["Station;Elevation;Gravity", "Пикет;Высота;Аномалия Буге"])
def test_stations_that_may_be_distances_ask_only_for_x(read, header):
    text = table(header, X, HILL, G)
    with pytest.raises(InputError, match=r"along the profile, set data\.x=0") as error:
        read(text)
    assert "data.y" not in str(error.value)
    np.testing.assert_array_equal(read(text, x=0).stations, np.column_stack([X, HILL]))


def test_an_anomaly_before_the_elevation_is_pointed_out(read):
    text = table("", X, G, PLAIN)
    survey = read(text)
    np.testing.assert_array_equal(survey.values, PLAIN)
    assert "set data.value=1 data.z=2;" in survey.warnings[0]
    mended = read(text, value=1, z=2)
    np.testing.assert_array_equal(mended.values, G)
    assert mended.warnings == read(text, value=2).warnings == ()


def test_swapped_columns_are_named_in_a_refusal_and_on_a_map(read):
    assert "data.value=1 data.z=2" in read(table("", X, G, HILL)).doubts[-1]
    [warning] = read(table("", 4e5 + EAST, 6e6 + NORTH, G - 80, HILL / 4 + 700)).warnings
    assert "data.value=2 data.z=3" in warning


@pytest.mark.parametrize(
    ("z", "values"),
    [(HILL, G), (PLAIN, G + 30), (G, 8 * G), (G + 100, 8 * G + 20), (0 * X, 8 * G + 300)],
)
def test_the_usual_order_gets_no_warning(read, z, values):
    assert not read(table("", X, z, values)).warnings


@pytest.mark.parametrize("ground", [HILL, HILL / 10])
def test_a_y_that_looks_like_relief_is_pointed_out(read, ground):
    text = table("x;y;g", X, ground, G)
    assert "set data.z=y;" in read(text).warnings[0]
    mended = read(text, z="y")
    np.testing.assert_array_equal(mended.stations, np.column_stack([X, ground]))
    assert mended.warnings == read(text, y="y").warnings == ()


@pytest.mark.parametrize(
    ("header", "y"),
    [("x;y;g", NORTH / 3), ("x;y;g", 0.2 * X), ("x;y;g", 6e6 + HILL), ("east;north;g", HILL)],
)
def test_true_northings_get_no_warning(read, header, y):
    assert not read(table(header, X, y, G)).warnings


@pytest.mark.parametrize(("header", "zone"), [("X;Y;g", 12), ("X;Y;Δg, мГал", 7)])
def test_gauss_kruger_axes_are_pointed_out(read, header, zone):
    east, north = zone * 1e6 + 356_000 + EAST, 6_112_000 + NORTH
    text = table(header, north, east, G)
    assert "set data.x=1 data.y=0;" in read(text).warnings[0]
    mended = read(text, x=1, y=0)
    np.testing.assert_array_equal(mended.stations[:, 1], np.sort(north))
    assert mended.warnings == read(text, x=0).warnings == ()


@pytest.mark.parametrize(
    ("header", "east", "north"),
    [
        ("X;Y;Δg, мГал", 356e3, 7412e3),
        ("X;Y;g", 3500e3, 5600e3),
        ("X (ft);Y (ft);g", 3100e3, 13_800e3),
    ],
)
def test_other_projections_get_no_warning(read, header, east, north):
    assert not read(table(header, east + EAST, north + NORTH, G)).warnings

"""Which column is which, by label, by position and by option."""

import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.formats.meaning.labels import Kind, interpret

RNG = np.random.default_rng(0)
X = 100.0 * np.arange(20)
EAST, NORTH = RNG.uniform(0, 2000, (2, 20)).round(1)
RELIEF = (300 + 40 * np.sin(X / 500)).round(2)
G = np.exp(-(((X - 900) / 400) ** 2)).round(4) - 0.2
ERRORS = RNG.uniform(0.01, 0.03, 20).round(3)
NUMBER, ZERO = np.arange(101, 121), np.zeros(20)


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows, ""])


def assert_holds(survey, *columns):
    found = np.column_stack([survey.stations, survey.values])
    np.testing.assert_allclose(np.unique(found, axis=0), np.unique(np.transpose(columns), axis=0))


LABELS = {
    Kind.EASTING: ["X", "UTM_E", "Easting (m)", "x_utm33", "Станция X", "GNSS_Easting_MGA54"],
    Kind.LONGITUDE: ["Lon", "Longitude (°E)", "x (deg)", "Долгота, град."],
    Kind.DISTANCE: ["Distance along profile, km", "Расстояние", "Profile (m)", "Пикет, м"],
    Kind.ELEVATION: ["z", "Station elevation", "height_sea_level_m", "Отметка, м", "RL"],
    Kind.GRAVITY: ["g_z", "CBA267", "Free-air", "Terrain corrected Bouguer", "z (mGal)", "∆g"],
    Kind.MAGNETIC: ["TMI", "ΔT, нТл", "anomaly_nT", "Magnetic anomaly"],
    Kind.ERROR: ["sigma", "Bouguer_err", "Std. dev. (mGal)", "Погрешность"],
    Kind.OTHER: ["Bouguer correction", "elev_err", "Normal gravity", "Eotvos"],
    Kind.GRADIENT: ["Gzz", "Vertical gradient", "dg/dx (mGal/km)", "TMI, nT/m", "g (E)"],
}


@pytest.mark.parametrize(("kind", "labels"), LABELS.items())
def test_labels(kind, labels):
    assert {label: interpret(label).kind for label in labels} == dict.fromkeys(labels, kind)


@pytest.mark.parametrize(
    ("columns", "meant"),
    [
        ((X, G), (X, ZERO, G)),
        ((X, RELIEF, G), (X, RELIEF, G)),
        ((EAST, NORTH, G), (EAST, NORTH, ZERO, G)),
        ((X % 500, X // 500 * 100, G), (X % 500, X // 500 * 100, ZERO, G)),
        ((X[5:14], RELIEF[:9], G[5:14] + 1), (X[5:14], RELIEF[:9], G[5:14] + 1)),
        ((X, G, ERRORS), (X, ZERO, G)),
        ((X, RELIEF, G, ERRORS), (X, RELIEF, G)),
        ((2 * NUMBER, X, RELIEF, G), (X, RELIEF, G)),
        ((10 * NUMBER, EAST, NORTH + 6e6, G), (EAST, NORTH + 6e6, ZERO, G)),
        ((NUMBER // 5, NUMBER, EAST, NORTH, RELIEF, G), (EAST, NORTH, RELIEF, G)),
        ((NUMBER, X, G), (X, ZERO, G)),
        ((X, G, ZERO + 0.02), (X, ZERO, G)),
        ((X, RELIEF, G, ZERO + 0.02), (X, RELIEF, G)),
        ((EAST, NORTH, RELIEF, G), (EAST, NORTH, RELIEF, G)),
        ((NUMBER, EAST, NORTH, G), (EAST, NORTH, ZERO, G)),
        ((NUMBER, EAST, NORTH, RELIEF, G), (EAST, NORTH, RELIEF, G)),
        ((EAST, NORTH, RELIEF, G, ERRORS), (EAST, NORTH, RELIEF, G)),
        ((NUMBER, EAST, NORTH, RELIEF, G, ERRORS), (EAST, NORTH, RELIEF, G)),
    ],
)
def test_columns_without_labels_are_read_by_position_and_that_is_said(read, columns, meant):
    survey = read(table("", *columns))
    assert_holds(survey, *meant)
    assert any("data.value" in note and "as x" in note for note in survey.notes)


def test_relief_in_metres_beside_kilometres_is_not_a_northing(read):
    assert_holds(read(table("", X / 1000, RELIEF, G), length_unit="km"), X, RELIEF, G)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (table("x,y,z", EAST, NORTH, G), (EAST, NORTH, ZERO, G)),
        (table("x,y", X, G), (X, ZERO, G)),
        (table("N,E,H,BA", NORTH, EAST, RELIEF, G), (EAST, NORTH, RELIEF, G)),
        (table("N,X,G", NUMBER, X, G), (X, ZERO, G)),
        (table("x,Schwere,Wetter", X, G, NUMBER), (X, ZERO, G)),
        (table("x,height,pesanteur", X, RELIEF, G), (X, RELIEF, G)),
        (table("x,depth,g", X, RELIEF, G), (X, -RELIEF, G)),
        (table("x,depth,elevation,g", X, NUMBER, RELIEF, G), (X, RELIEF, G)),
        (table("x,DEM,altitude,g", X, NUMBER, RELIEF, G), (X, RELIEF, G)),
        (table("x,gobs,Bouguer corr,Bouguer", X, 980123 + G, ERRORS, G), (X, ZERO, G)),
        (table("x,TMI,gravity", X, RELIEF, G), (X, ZERO, G)),
        (table("x (ft),elev (ft),g", X / 0.3048, RELIEF / 0.3048, G), (X, RELIEF, G)),
        (table("x,elev_ft,g (g.u.)", X, RELIEF / 0.3048, 10 * G), (X, RELIEF, G)),
    ],
    ids=lambda value: value.split("\n")[0] if isinstance(value, str) else "",
)
def test_labelled_columns(read, text, meant):
    assert_holds(read(text), *meant)


@pytest.mark.parametrize(
    ("text", "cause", "options"),
    [
        (table("x,FAA,Bouguer (mGal)", X, 2 * G, G), "'FAA'.*data.value", {"value": "bouguer"}),
        (table("x,g,regional,residual", X, 2 * G, G, G), "several columns", {"value": 3}),
        (table("x,one,two", X, G, 2 * G), "data.value", {"value": "one"}),
        (table("Station,Bouguer", X, G), "data.x", {"x": "Station"}),
        (table("x,elev,height,g", X, RELIEF, NUMBER, G), "data.z", {"z": "none"}),
        (
            table("", X, ZERO, ZERO, G, 2 * G),
            "data.value",
            {"x": 0, "value": 3, "y": "none", "z": 1},
        ),
    ],
    ids=range(6),
)
def test_an_ambiguous_table_names_the_key_that_settles_it(read, text, cause, options):
    with pytest.raises(InputError, match=cause):
        read(text)
    assert_holds(read(text, **options), X, ZERO, G)


def test_one_option_leaves_the_other_columns_to_their_order(read):
    assert_holds(read(table("", EAST, NORTH, RELIEF, G, G), value=3), EAST, NORTH, RELIEF, G)
    assert_holds(read(table("", X, RELIEF, G), z=1), X, RELIEF, G)
    assert_holds(read(table("", NORTH, EAST, G), x=1, y=0), EAST, NORTH, ZERO, G)


def test_a_wrong_option_lists_the_columns(read):
    with pytest.raises(InputError, match=r"data.value: there is no column 'faa'.*1 \('g'\)"):
        read(table("x,g", X, G), value="faa")
    with pytest.raises(InputError, match=r"data\.x and data\.value both"):
        read(table("x,g", X, G), x=1, value="g")


def test_errors_share_the_unit_of_the_anomaly_unless_they_have_their_own(read):
    for header, scale in (("x,g (uGal),error", 1000), ("x,g (uGal),error (mGal)", 1)):
        np.testing.assert_allclose(read(table(header, X, 1000 * G, scale * ERRORS)).errors, ERRORS)


def test_zero_errors_are_not_given(read):
    assert read(table("x,g,sd", X, G, ZERO)).errors is None
    assert read(table("x,g,sd", X, G, np.r_[0, ZERO[1:] + 0.5])).errors.tolist() == [0.5] * 20


def test_the_residual_beside_a_total_field_is_magnetic(read):
    survey = read(table("x,TMI,residual", X, 52_000 + G, G))
    assert (survey.unit, survey.values.tolist()) == ("nT", G.tolist())


def test_nanotesla_choose_the_magnetic_column(read):
    survey = read(table("x,TMI,gravity", X, RELIEF, G), value_unit="nT")
    assert (survey.unit, survey.values.tolist()) == ("nT", RELIEF.tolist())


@pytest.mark.parametrize(
    ("text", "doubt", "options"),
    [
        (table("x,g", X / 1000, G), "look like km", {"length_unit": "km"}),
        (table("x,g", X / 10, 50 * G), "look like km", {"length_unit": "km"}),
        (table("x,TMI", X / 100 / 3, G), "look like km", {"length_unit": "m"}),
        (table("x,y,g", 30 + EAST / 1e5, 50 + NORTH / 1e5, G), "degrees", {"length_unit": "deg"}),
        (table("x (m),g", X, 1000 * G), "too large for rock", {"value_unit": "uGal"}),
        (table("x,g", X, G / 1e5), "too small", {"value_unit": "m/s2"}),
        (table("x,g", X, G + 4300), "raw readings", {"value_unit": "mGal"}),
        ("All in µGal\n" + table("x,g", X, 10 * G), "mention uGal", {"value_unit": "uGal"}),
        (table("x (km),z,g", X / 1000, RELIEF / 1000, G), "data.z_unit", {"z_unit": "km"}),
    ],
    ids=range(9),
)
def test_units_in_doubt_are_read_as_they_stand_until_a_key_settles_them(read, text, doubt, options):
    (found,) = read(text).doubts
    assert doubt in found
    assert f"data.{next(iter(options))}" in found
    assert not read(text, **options).doubts


def test_a_microgravity_survey_in_metres_raises_no_doubt(read):
    assert not read(table("x,y,g", X % 500 / 20, X // 500 * 5, G / 20)).doubts


@pytest.mark.parametrize("scale", [1e-5, 1e-3, 1, 10, 1000])
def test_absolute_gravity_is_known_in_any_unit(read, scale):
    assert "absolute gravity" in read(table("x,g", X, (981_234 + G) * scale)).doubts[0]


def test_the_total_magnetic_field_is_not_an_anomaly(read):
    assert "main field" in read(table("x,TMI", X, 52_000 + G)).doubts[0]


def test_the_length_unit_covers_elevations_that_can_be_in_it(read):
    assert_holds(read(table("x,z,g", X / 1e3, RELIEF / 1e3, G), length_unit="km"), X, RELIEF, G)
    assert_holds(read(table("x,z,g", X / 1e3, RELIEF, G), length_unit="km"), X, RELIEF, G)

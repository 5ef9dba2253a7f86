"""The sensor, the ground and the clearance between them."""

import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.formats.meaning.labels import Kind, interpret
from gravexp.methods.shared.settings.topography import TopographySettings
from gravexp.methods.shared.terrain import place_on_terrain

X = 100.0 * np.arange(30)
GROUND = (800 + 150 * np.sin(X / 600)).round(1)
CLEARANCE = (60 + 9 * np.cos(X / 170)).round(1)
SENSOR = GROUND + CLEARANCE
FIELD = (50 * np.exp(-(((X - 1400) / 400) ** 2))).round(2)


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(X, *columns, FIELD, strict=True))
    return "\n".join([header, *rows, ""])


LABELS = {
    Kind.ELEVATION: "h_over_geoid ho(m) ORTHOHTM Ell_HGT GPS_HT GPSALT AHD elevft flight_alt",
    Kind.GROUND: "gndelev DEM FINALDEM ground_elevation SRTM90 DTM surface",
    Kind.CLEARANCE: "RAD_ALT radalt Radar LaserAlt terrain_clearance height_agl Height_(AGL)",
    Kind.SEA_FLOOR: "bathymetry water_depth",
    Kind.OTHER: "insthgt gndelevacc gndelevtype geoid_height Terrain_(mGal) Depth_to_top N_VAL",
    Kind.UNKNOWN: "salt basalt",
}


@pytest.mark.parametrize(("kind", "labels"), LABELS.items())
def test_labels(kind, labels):
    assert {x: interpret(x).kind for x in labels.split()} == dict.fromkeys(labels.split(), kind)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("x,RAD_ALT,DEM,TMI", (CLEARANCE, GROUND)),
        ("x,GPS_ALT,DEM,TMI", (SENSOR, GROUND)),
        ("x,radar,GPS_HT,TMI", (CLEARANCE, SENSOR)),
        ("x,radar,GPS_HT,DEM,TMI", (CLEARANCE, SENSOR, GROUND)),
        ("x,elevation,radalt,altitude,TMI", (GROUND, CLEARANCE, SENSOR)),
        ("x,radalt_ft,DTM_m,TMI", (CLEARANCE / 0.3048, GROUND)),
    ],
    ids=range(6),
)
def test_any_two_of_the_three_give_the_sensor_and_the_ground(read, header, columns):
    survey = read(table(header, *columns))
    ground, (placed,), notes = place_on_terrain(TopographySettings(), {}, [survey])
    np.testing.assert_allclose(placed.stations[:, 1], SENSOR)
    np.testing.assert_allclose(ground[:, 1], GROUND)
    assert not survey.warnings
    assert not notes


def test_a_clearance_alone_counts_from_the_topography(read):
    survey = read(table("x,radalt,TMI", CLEARANCE))
    files = {"dem": "".join(f"{x} {z}\n" for x, z in zip(X, GROUND, strict=True)).encode()}
    _, (placed,), _ = place_on_terrain(TopographySettings(file="dem"), files, [survey])
    np.testing.assert_allclose(placed.stations[:, 1], SENSOR)
    flat, (placed,), _ = place_on_terrain(TopographySettings(), {}, [survey])
    np.testing.assert_allclose(placed.stations[:, 1] - flat[:, 1], CLEARANCE)


def test_a_height_below_the_ground_is_a_clearance_and_both_readings_are_named(read):
    text = table("x,height,DEM,TMI", CLEARANCE, GROUND)
    survey = read(text)
    np.testing.assert_allclose(survey.stations[:, 1], SENSOR)
    assert "data.z=1; data.altimeter=1 confirms" in survey.warnings[0]
    assert not read(text, altimeter=1).warnings
    np.testing.assert_allclose(read(text, z=1).stations[:, 1], CLEARANCE)


def test_an_altimeter_that_follows_the_ground_gives_elevations(read):
    survey = read(table("x,altimeter,DEM,TMI", SENSOR, GROUND))
    np.testing.assert_allclose(survey.stations[:, 1], SENSOR)
    assert "data.altimeter=1" in survey.warnings[0]


def test_an_elevation_beside_an_altimeter_may_be_the_grounds(read):
    text = table("x,elevation,radar,TMI", GROUND, CLEARANCE)
    assert "data.ground=1" in read(text).warnings[0]
    np.testing.assert_allclose(read(text, ground=1).stations[:, 1], SENSOR)


def test_a_terrain_model_does_not_lift_a_land_survey(read):
    survey = read(table("x,GPS height,SRTM,Bouguer", GROUND + 42, GROUND + CLEARANCE / 9 - 7))
    np.testing.assert_allclose(survey.stations[:, 1], GROUND + 42)
    assert survey.clearance is None
    for label in ("terrain", "topo_effect"):
        assert read(table(f"x,elevation,{label},Bouguer", GROUND, CLEARANCE / 9)).clearance is None


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("x,ellipsoidal height,orthometric height,g", (GROUND + 31, GROUND)),
        ("x,ellipsoidhgt,gndelev,g", (GROUND - 20, GROUND)),
        ("x,elev_m,elev_ft,g", (GROUND, (GROUND / 0.3048).round(1))),
    ],
    ids=range(3),
)
def test_one_height_given_twice_is_no_question(read, header, columns):
    np.testing.assert_allclose(read(table(header, *columns)).stations[:, 1], GROUND)


def test_a_column_that_may_be_a_height_is_used_or_asked_about(read):
    with pytest.raises(InputError, match=r"'hs'\) may hold them.*data\.z=1.*data\.z=none"):
        read(table("x,hs,g", GROUND))
    assert not read(table("x,hs,g", GROUND), z="none").has_elevation
    for text in (table("x,hs (m),g", GROUND), table("x,hs,gobs,g", GROUND, 98e4 - 0.2 * GROUND)):
        np.testing.assert_allclose(read(text).stations[:, 1], GROUND)
        assert "data.z=none" in read(text).warnings[0]


def test_a_ship_sails_over_the_sea_floor(read):
    text = table("x,water depth,FAA", GROUND)
    assert not read(text).stations[:, 1].any()
    np.testing.assert_allclose(read(text).clearance, GROUND)
    np.testing.assert_allclose(read(text, z=1).stations[:, 1], -GROUND)


def test_feet_in_a_title_cast_doubt_on_heights(read):
    text = "Elevations in feet\n" + table("x (m),elev,g (mGal)", GROUND)
    assert "data.z_unit=ft" in read(text).doubts[0]

import numpy as np
import pyproj
import pytest

from gravexp.errors import InputError
from gravexp.experiment.inputs import load_elevations, load_mesh, load_survey, require_anomaly
from gravexp.experiment.settings.data import DataSettings

PROFILE = "x,g\n0,1\n1000,2\n2000,1.5\n"
MAP = "x,y,g\n0,0,1\n2000,0,2\n1000,2000,1.5\n"


def survey_of(text, unit="mGal", **keys):
    return load_survey(DataSettings(file="a.csv", **keys), {"a.csv": text.encode()}, unit)


def elevations_of(text, survey, **keys):
    settings = DataSettings(file="dem", **keys)
    return load_elevations(settings, {"dem": text.encode()}, survey, "topography")


def points_text(*columns):
    return "".join(" ".join(map(repr, row)) + "\n" for row in np.column_stack(columns).tolist())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,g\n0,981001\n1000,981002\n2000,981000\n", "absolute gravity"),
        ("x,g\n0,1\n1,20\n2,1.5\n", r"data\.length_unit=km"),
        ("x,g\n0,1\n1000,2\n1000,2\n", "at least 3 stations"),
        ("x,g\n0,1\n1000,1\n2000,1\n", "no anomaly"),
    ],
)
def test_what_is_read_but_not_inverted(text, cause):
    survey = survey_of(text)
    with pytest.raises(InputError, match=cause):
        require_anomaly(survey)


@pytest.mark.parametrize(
    ("label", "unit"), [("Bouguer", "nT"), ("value (uGal)", "nT"), ("TMI", "mGal")]
)
def test_a_file_of_the_other_field_is_refused_unless_overruled(label, unit):
    text = PROFILE.replace("g", label)
    with pytest.raises(InputError, match=f"data.value_unit={unit}"):
        survey_of(text, unit)
    assert survey_of(text, unit, value_unit=unit).unit == unit


@pytest.mark.parametrize("text", ["0,1\n1000,2\n", "x,g,TMI\n0,7,1\n1000,8,2\n"])
def test_magnetic_data_need_no_stated_unit(text):
    survey = survey_of(text, "nT")
    assert (survey.unit, survey.values.tolist()) == ("nT", [1, 2])


def test_errors_name_the_file_and_the_keys_of_its_group():
    with pytest.raises(InputError, match=r"^a\.csv: data\.value: there is no column"):
        survey_of(PROFILE, value="faa")
    with pytest.raises(InputError, match=r"^dem: topography\.z: there is no column"):
        elevations_of("0 1\n2000 2\n", survey_of(PROFILE), z="h")


@pytest.mark.parametrize(
    "text",
    ["0 5\n2000 7\n", "2 7\n0 5\n", "distance (km),topo (m)\n0,5\n2,7\n", "x y\n0 5\n2000 7\n"],
)
def test_elevations_take_the_unit_in_which_they_cover_the_stations(text):
    assert elevations_of(text, survey_of(PROFILE)).tolist() == [[0, 5], [2000, 7]]


def test_elevations_from_a_grid():
    grid = "DSAA\n2 2\n0 2000\n0 2000\n1 4\n1 2\n3 4\n"
    expected = [[0, 0, 1], [0, 2000, 3], [2000, 0, 2], [2000, 2000, 4]]
    assert elevations_of(grid, survey_of(MAP)).tolist() == expected


def test_elevations_in_degrees_share_the_projection_of_the_survey():
    survey = survey_of("lon,lat,g\n17.9,50,1\n18.05,50,2\n17.95,50.1,1\n")
    points = elevations_of("17.8 49.9 300\n18.9 49.9 400\n18.9 50.2 500\n", survey)
    assert points[0] == pytest.approx([*pyproj.Proj("EPSG:32633")(17.8, 49.9), 300])


def test_a_map_of_elevations_is_sampled_along_a_profile():
    survey = survey_of("x,y,g\n0,0,1\n600,800,2\n1200,1600,1\n")
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.arange(-500.0, 2001, 100)] * 2))
    distance, elevation = elevations_of(points_text(x, y, 300 + 0.1 * x - 0.05 * y), survey).T
    assert distance.min() < 0 < 2000 < distance.max()
    np.testing.assert_allclose(elevation, 300 + (0.1 * 0.6 - 0.05 * 0.8) * distance)


@pytest.mark.parametrize(
    ("survey", "text", "cause"),
    [
        (PROFILE, "50000 1\n60000 2\n", "do not cover the stations"),
        (PROFILE, "x,y,z\n0,0,1\n9,9,2\n", "no place on it"),
        (MAP, "0 1\n2000 2\n", "need x, y and z"),
    ],
)
def test_elevations_that_do_not_match_the_survey_are_refused(survey, text, cause):
    with pytest.raises(InputError, match=cause):
        elevations_of(text, survey_of(survey))


def test_public_files_load_as_they_are(shared):
    files = {path.name: path.read_bytes() for path in (shared / "data" / "field").iterdir()}
    survey = load_survey(DataSettings(file="weardale_residual_bouguer.xg", length_unit="km"), files)
    require_anomaly(survey)
    for keys in ({}, {"length_unit": "km"}):
        ground = load_elevations(DataSettings(file="weardale_topography.xz", **keys), files, survey)
        assert ground[[0, -1]].tolist() == [[0, 398.454], [52_000, 81.966]]
    require_anomaly(load_survey(DataSettings(file="LdM_grav_obs.grv"), files))
    x, _, z = load_mesh("LdM_craig_chile.msh", files).edges
    assert (x[0], x[-1], z[-1], z[-2]) == (355_000, 355_000 + 69 * 250, 3000, 2900)

"""Profiles, projections, windows and thinning."""

import numpy as np
import pyproj
import pytest
from scipy.spatial.distance import pdist

from gravexp.errors import InputError
from gravexp.formats.georeferencing.frames import to_map


def survey_text(first, second, header="easting,northing,gravity"):
    rows = np.column_stack([first, second, np.arange(1, len(first) + 1) / 1000])
    return "\n".join([header, *(",".join(map(repr, row)) for row in rows.tolist()), ""])


def lattice(columns, rows, spacing=100.0):
    return [axis.ravel() * spacing for axis in np.meshgrid(range(columns), range(rows))]


@pytest.mark.parametrize("azimuth", [0, 30, 90, 135, 179])
@pytest.mark.parametrize("header", ["easting,northing,gravity", ""])
def test_a_line_of_stations_is_a_profile_that_keeps_its_place(read, azimuth, header):
    distance = 50.0 * np.arange(30)
    angle = np.radians(azimuth)
    points = [500_000, 6_000_000] + distance[:, None] * [np.sin(angle), np.cos(angle)]
    survey = read(survey_text(*points[::-1].T, header))
    np.testing.assert_allclose(survey.stations[:, 0], distance, atol=1e-5)
    assert survey.values[0] == 0.03
    assert survey.placement.azimuth == pytest.approx(azimuth)
    np.testing.assert_allclose(to_map(survey.stations, survey.placement), points, atol=1e-4, rtol=0)


def test_a_line_along_a_local_axis_keeps_its_x(read):
    assert read(survey_text([-400, 0, 300], [50] * 3)).stations[:, 0].tolist() == [-400, 0, 300]


def test_a_winding_road_is_a_profile_and_a_narrow_strip_is_not(read):
    x = 100.0 * np.arange(100)
    assert read(survey_text(x, 200 * np.sin(x / 900))).stations.shape == (100, 2)
    for rows in (2, 3):
        assert read(survey_text(*lattice(100, rows))).stations.shape == (100 * rows, 3)


def test_the_profile_key_decides(read):
    assert read(survey_text([0, 100, 200], [0, 100, 200]), profile=False).stations.shape == (3, 3)
    assert read(survey_text([0, 100, 200], [0, 80, 0]), profile=True).stations.shape == (3, 2)


def test_longitude_and_latitude_go_to_the_local_utm_zone(read):
    survey = read(
        survey_text([-33, 0, -33.1], [-69, -69, -70], "lat,lon,g").replace("0.0,-69", "-32.9,-69")
    )
    assert survey.placement.crs == "EPSG:32719"
    assert survey.stations[1:, 0] == pytest.approx(500_000)  # 69° W is the zone's meridian.


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        ([30.0, 30.2, 30.1], [55.0, 55.0, 55.2]),
        ([179.9, -179.9, 180.0], [-17.0, -17.0, -17.2]),
        ([350.0, 350.2, 350.1], [40.0, 40.0, 40.2]),
        ([0.0, 120.0, 240.0], [89.0, 89.0, 89.0]),
    ],
)
def test_projection_keeps_geodesic_distances(read, longitude, latitude):
    stations = read(survey_text(longitude, latitude, "longitude,latitude,g")).stations
    true = pyproj.Geod(ellps="WGS84").line_lengths(longitude * 2, latitude * 2)[:3]
    np.testing.assert_allclose(np.sort(pdist(stations)), np.sort(true), rtol=2e-3)


def test_minutes_seconds_and_hemispheres(read):
    written = "lat,lon,g\n33°30'S,70.25W,1\n-33°7'30\",70°W,2\n33.0°S,70°30.0′W,3\n"
    plain = "lat,lon,g\n-33.5,-70.25,1\n-33.125,-70,2\n-33,-70.5,3\n"
    assert read(written).stations.tolist() == read(plain).stations.tolist()


def test_a_projection_can_be_named(read):
    text = survey_text([30.0, 30.2, 30.1], [55.0, 55.0, 55.2], "lon,lat,g")
    expected = pyproj.Transformer.from_crs(4326, 32635, always_xy=True).transform(30.1, 55.2)
    assert read(text, crs="EPSG:32635").stations[-1, :2] == pytest.approx(expected)
    with pytest.raises(InputError, match=r"data\.crs"):
        read(text, crs="+init=/some/file:1")


def test_swapped_degrees_are_refused(read):
    with pytest.raises(InputError, match="swapped"):
        read(survey_text([24, 25, 24], [102, 102, 103], "lon,lat,g"))


def test_a_window_is_in_the_coordinates_of_the_file(read):
    text = survey_text(*lattice(10, 10, 1.0))
    survey = read(text, length_unit="km", window=(2, 4, 5, 6))
    assert survey.stations[[0, -1], :2].tolist() == [[2000, 5000], [4000, 6000]]
    assert len(survey.values) == 6
    with pytest.raises(InputError, match="x runs from 0 to 9"):
        read(text, window=(20, 30))


def test_thinning_keeps_real_stations_at_the_spacing(read):
    text = survey_text(*lattice(10, 7))
    whole, thinned = read(text), read(text, thin=300)
    kept = (whole.stations % 300 == 0).all(axis=1)
    assert thinned.stations.tolist() == whole.stations[kept].tolist()
    assert thinned.values.tolist() == whole.values[kept].tolist()


def test_a_grid_can_be_given_a_height(read):
    survey = read(survey_text(*lattice(3, 3)), elevation=150)
    assert survey.has_elevation
    assert set(survey.stations[:, 2]) == {150}


def test_profiles_in_one_file_must_be_chosen_between(read):
    text = "Профиль;x;g\nA;0;1\n;100;2\nB;0;3\n;100;4\n"
    with pytest.raises(InputError, match=r"2 lines \(A, B\).*data\.line"):
        read(text)
    assert read(text, line="b").values.tolist() == [3, 4]

"""Stations far from all the others."""

import json

import numpy as np
import pytest

RNG = np.random.default_rng(0)
CORNER = np.array([356_000.0, 7_412_000.0])
MAP = CORNER + RNG.uniform(0, 3000, (100, 2)).round(1)
LINE = CORNER + np.arange(40.0)[:, None] * [30, 40]


def text(*parts, header="x,y,g"):
    points = np.vstack(parts).tolist()
    rows = (",".join(map(str, [*point, n / 1000])) for n, point in enumerate(points))
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize("count", [1, 30])
def test_rows_without_a_fix_are_skipped(read, count):
    survey = read(text(MAP, np.zeros((count, 2))))
    np.testing.assert_array_equal(survey.stations, read(text(MAP)).stations)
    assert f"{count} with the dummy position 0, 0 (line" in survey.notes[-1]
    assert "102" in survey.notes[-1]
    assert not survey.warnings


def test_a_row_without_a_fix_does_not_move_the_projection(read):
    degrees = [-70.4, -23.4] + (MAP - CORNER) / 1e5
    survey = read(text(degrees, [0, 0], header="lon,lat,g"))
    assert (survey.placement.crs, survey.stations.shape) == ("EPSG:32719", (100, 3))


def test_the_origin_of_local_coordinates_is_a_station(read):
    survey = read(text(MAP - CORNER + 500, [0, 0]))
    assert (len(survey.values), survey.warnings) == (101, ())


@pytest.mark.parametrize(
    ("strays", "named"),
    [
        ([[407_500, 7_413_500]], "station on line 102 lies 49,8"),
        ([[357_000, 741_300]], "station on line 102 lies 6,67"),
        ([[407_500, 7_413_500]] * 12, "stations on lines 102, 103,"),
        ([[357_000, 0], [357_000, 74_130_000]], "stations on lines 102, 103 lie"),
    ],
)
def test_strays_are_named_and_leave_a_map_a_map(read, strays, named):
    survey = read(text(MAP, strays))
    [warning] = survey.warnings
    assert named in warning
    assert survey.stations.shape[1] == 3
    assert warning in survey.notes
    assert not any("data.profile" in note for note in survey.notes)
    cut = read(text(MAP, strays), window=json.loads(warning.partition("data.window=")[2][:-1]))
    np.testing.assert_array_equal(cut.stations, read(text(MAP)).stations)
    assert not cut.warnings


def test_a_stray_is_in_a_profile_only_if_it_is_on_its_line(read):
    along, aside = (read(text(LINE, CORNER + shift)) for shift in ([3e4, 4e4], [4e6, -3e6]))
    assert along.stations[-1] == pytest.approx([50_000, 0])
    assert aside.stations.shape == (41, 3)
    assert len(along.warnings) == len(aside.warnings) == 1


def test_a_stray_distance_is_named(read):
    [warning] = read(text(50.0 * np.arange(41)[:, None], [[90_000]], header="x,g")).warnings
    assert "line 43 lies 89,000 m" in warning
    assert "data.window=[-100,2100]" in warning


@pytest.mark.parametrize(
    "regional",
    [
        RNG.uniform(-50_000, 50_000, (25, 2)),
        [[40_000, 0], [-35_000, 2000], [0, 45_000], [1000, -38_000]],
        [[6000, 0], [12_000, 0], [25_000, 0], [50_000, 0]],
    ],
)
def test_regional_stations_are_no_strays(read, regional):
    survey = read(text(MAP, CORNER + regional))
    assert (survey.stations.shape, survey.warnings) == ((100 + len(regional), 3), ())

"""One survey, written in many layouts drawn at random, must read back as it was."""

import csv
import gzip
import io
import random

import numpy as np
import pyproj
import pytest

FOOT = 0.3048
LENGTHS = {"m": 1, "km": 1000, "ft": FOOT}
ANOMALIES = {"mGal": 1, "µGal": 1e-3, "um/s^2": 0.1, "m/s2": 1e5}
NAMES = ["P{}", "Old Mill {}", "Red hill", "BM {} east", "St-{}", "Cerro del Oro"]
HEIGHTS = ["Elev", "Height", "z", "gndelev", "Ortho_ht", "ho", "Altitud", "GPSALT", "RL", "Высота"]
VALUES = ["Bouguer", "CBA", "gravity", "TCBougAn", "Residual", "gz"]
ANGLES = [
    "{sign}{d}°{m:02}'{s:07.4f}\"",
    "{d}° {m:02}' {s:07.4f}\" {side}",
    "{side} {d}º{m:02}’{s:07.4f}”",
    "{sign} {d}° {m}' {s:.4f}''",
    "{d}°{minutes:.6f}'{side}",
    "{d}d{m:02}m{s:07.4f}s{side}",
    "{sign}{d}:{m:02}:{s:07.4f}",
    "{d} {m:02} {s:07.4f} {side}",
    "{sign}{d} {m:02} {s:07.4f}",
    "{sign}{d} {minutes:.6f}",
    "{degrees:.8f}{side}",
    "{degrees:.8f}° {side}",
]


def made_survey(seed):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(0, 3000, (2, 24)).round(1)
    z = (900 + 0.1 * x + rng.normal(0, 20, 24)).round(1)
    return x + 431_000, y + 6_212_000, z, (4 * np.exp(-(((x - 1500) / 900) ** 2)) - 20).round(2)


def quantity(draw, label, values, units, style):
    unit = draw.choice(list(units))
    cells = [f"{value:.11g}" for value in values / units[unit]]
    if style == "cells":
        return label, "", [f"{cell} {unit}" for cell in cells]
    if style == "row":
        return label, f"({unit})", cells
    return draw.choice(["{} ({})", "{}[{}]", "{}_{}"]).format(label, unit), "", cells


def angle(spelling, value, sides):
    size = abs(value)
    d, minutes = int(size), size % 1 * 60
    parts = {"degrees": size, "d": d, "minutes": minutes, "m": int(minutes), "s": minutes % 1 * 60}
    return spelling.format(sign="-" * (value < 0), side=sides[value < 0], **parts).strip()


def written(draw, columns):
    """Columns of a label, a unit for a second row, and cells."""
    labels, units, cells = zip(*columns, strict=True)
    rows = [labels, *[units] * any(units), *zip(*cells, strict=True)]
    separator = draw.choice([",", ";", "\t", "|", "left", "right"])
    stream = io.StringIO()
    stream.write(draw.choice(["", "Survey of the north ridge\n\n", "# processed in 2024\n"]))
    if separator in ("left", "right"):
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pad = str.ljust if separator == "left" else str.rjust
        stream.writelines("  ".join(map(pad, row, widths)) + "\n" for row in rows)
    else:
        csv.writer(stream, delimiter=separator).writerows(rows)
    content = stream.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return gzip.compress(content) if draw.random() < 0.2 else content


def others(draw, count):
    columns = [
        ("Zone", "", ["34"] * count),
        ("Date", "", [f"2024-03-{10 + n % 9}" for n in range(count)]),
        ("TerrCorr", "", [f"{0.3 + n / 50:.2f}" for n in range(count)]),
    ]
    return draw.sample(columns, draw.randrange(3))


def with_names(draw, columns):
    names = [draw.choice(NAMES).format(n) for n in range(len(columns[0][2]))]
    return [("Station", "", names)] * draw.randrange(2) + draw.sample(columns, len(columns))


def assert_holds(survey, *columns):
    assert not survey.doubts
    assert not survey.warnings
    found, meant = np.column_stack([survey.stations, survey.values]), np.transpose(columns)
    found, meant = (rows[np.argsort(rows[:, :2] @ [1, np.pi])] for rows in (found, meant))
    np.testing.assert_allclose(found, meant, rtol=0, atol=0.01)


@pytest.mark.parametrize("seed", range(80))
def test_eastings_and_northings(read, seed):
    draw, (x, y, z, g) = random.Random(seed), made_survey(seed)
    style = draw.choice(["label", "label", "row", "cells"])
    east, north = draw.choice([("X", "Y"), ("Easting", "Northing"), ("UTM_E", "UTM_N")])
    columns = [
        quantity(draw, east, x, LENGTHS, style),
        quantity(draw, north, y, LENGTHS, style),
        quantity(draw, draw.choice(HEIGHTS), z, {"m": 1, "ft": FOOT}, style),
        quantity(draw, draw.choice(VALUES), g, ANOMALIES, style),
        *others(draw, len(x)),
    ]
    assert_holds(read(written(draw, with_names(draw, columns))), x, y, z, g)


@pytest.mark.parametrize("seed", range(72))
def test_longitudes_and_latitudes(read, seed):
    draw, (x, y, z, g) = random.Random(seed), made_survey(seed)
    crs = draw.choice(["EPSG:32611", "EPSG:32734", "EPSG:32719", "EPSG:32650"])
    longitude, latitude = pyproj.Proj(crs)(x.tolist(), y.tolist(), inverse=True)
    spelling = ANGLES[seed % len(ANGLES)]
    columns = [
        ("Longitude", "", [angle(spelling, value, "EW") for value in longitude]),
        ("Latitude", "", [angle(spelling, value, "NS") for value in latitude]),
        quantity(draw, draw.choice(HEIGHTS), z, {"m": 1}, "label"),
        quantity(draw, draw.choice(VALUES), g, ANOMALIES, "label"),
    ]
    survey = read(written(draw, with_names(draw, columns)))
    assert survey.placement.crs == crs
    assert_holds(survey, x, y, z, g)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("lat (S),lon (W),g", "{a},{o}"),
        ("Latitude (°S),West longitude,g", "{a},{o}"),
        ("lat (S),lon (W),g", "-{a},-{o}"),
        ("Latitude (S negative),Longitude (+E/-W),g", "-{a},-{o}"),
        ("lat,NS,lon,EW,g", "{a},S,{o},W"),
        ("lat_d,lat_m,lat_s,lon_d,lon_m,lon_s,g", "-33,{m},30,-70,{m},0"),
        ("Latitude,,,,Longitude,,,,g", "33,{m},30,S,70,{m},0,W"),
        ("LatDeg,LatMin,LonDeg,LonMin,g", "-33,{m}.5,-70,{m}"),
    ],
)
def test_the_side_and_the_minutes_may_stand_apart(read, header, row):
    places = [{"m": m, "a": 33 + (m + 0.5) / 60, "o": 70 + m / 60} for m in (1, 5, 6, 9)]
    rows = [f"{row.format(**place)},{place['m']}\n" for place in places]
    plain = [f"-{place['a']},-{place['o']},{place['m']}\n" for place in places]
    survey, meant = read("".join([header, "\n", *rows])), read("".join(["lat,lon,g\n", *plain]))
    assert survey.placement.crs == "EPSG:32719"
    np.testing.assert_allclose(survey.stations, meant.stations, atol=1e-4)


def test_a_constant_coordinate_beside_a_likelier_one_is_pointed_out(read):
    rows = "".join(f"{x},34,{y},{g}\n" for x, y, _, g in zip(*made_survey(0), strict=True))
    [warning] = read(f"x,y,coord,g\n{rows}").warnings
    assert "set data.y=2; data.y=1 confirms" in warning


def test_a_long_name_does_not_cost_the_peak_of_an_anomaly(read):
    rows = [f"P{n} {100 * n} {n / 10}\n" for n in range(30)]
    rows[5] = "Red hill 500 400\n"
    assert read("".join(["name x TMI\n", *rows])).values.max() == 400


def test_a_row_with_a_field_too_many_is_not_taken_for_a_long_name(read):
    rows = [f"P{n} {100 * n} {5000 + n} {n / 10}\n" for n in range(12)]
    rows[5] = "P5 500 5005 0.5 0.02\n"
    survey = read("".join(["name x z g\n", *rows]))
    assert survey.values.tolist() == [n / 10 for n in range(12) if n != 5]
    assert "too many fields (line 7)" in survey.notes[-1]

"""Units of the anomaly, gravity gradients, and gravity that is not yet an anomaly."""

import datetime

import numpy as np
import pyproj
import pytest

from gravexp.errors import InputError
from gravexp.experiment.inputs import load_observed, load_survey, require_anomaly
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.meaning.labels import tensor_component
from gravexp.methods.shared.reading import read_field, read_fields

X = 500.0 * np.arange(20)
G = (30 * np.exp(-(((X - 4000) / 2000) ** 2))).round(3) - 4


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows, ""])


def source(text, **keys):
    return DataSettings(file="a b.csv", **keys), {"a b.csv": text.encode()}


def fields(text, unit="mGal", **keys):
    settings, files = source(text, **keys)
    return read_fields(settings, unit, files)


@pytest.mark.parametrize(
    ("label", "unit", "size"),
    [
        *[(x, "nT", 1e9) for x in ("TMI (T)", "mag [tesla]", "TMI_T", "anomaly (T)")],
        *[(x, "nT", 1e3) for x in ("TMI (µT)", "TMI_uT")],
        ("TMI (pT)", "nT", 1e-3),
        ("MAGNT", "nT", 1),
        ("dT (gamma)", "nT", 1),
        *[(x, "mGal", 1e5) for x in ("gz (m s-2)", "gz_ms2", "g (N/kg)", "gz (SI)", "g, m/s**2")],
        ("Bouguer (cm/s2)", "mGal", 1e3),
        ("SCBA267GU", "mGal", 0.1),
        ("BA (micrometres_per_second_squared)", "mGal", 0.1),
        ("Gzz (1/s2)", "Eotvos", 1e9),
        ("Gzz (mGal/km)", "Eotvos", 10),
        ("Gzz (uGal/m)", "Eotvos", 10),
        ("Vertical gradient, mGal/100 m", "Eotvos", 100),
    ],
)
def test_units_in_labels(label, unit, size):
    [survey] = fields(
        table(f"x,{label.replace(',', '')}", X, G / size), unit.replace("Eotvos", "mGal")
    )
    assert survey.unit == unit
    np.testing.assert_allclose(survey.values, G)


@pytest.mark.parametrize(
    ("text", "unit", "key"),
    [
        (table("x,g", 9 * X, 9 * G / 1e5), "mGal", "m/s2"),
        (table("x,TMI", X, G / 1e9), "nT", "T"),
        (table("", X, G / 1e9), "nT", "T"),
        (table("x,gobs,BA", X, 9.7943e6 + G, G), "mGal", "um/s2"),
    ],
    ids=range(4),
)
def test_si_units_do_not_pass_unnamed(text, unit, key):
    with pytest.raises(InputError, match=f"data.value_unit=.*{key}"):
        fields(text, unit)
    assert np.ptp(fields(text, unit, value_unit=key)[0].values) > 1


@pytest.mark.parametrize(
    ("labels", "axes"),
    [
        (
            ["Gzz (Eotvos)", "Tzz", "g_zz", "GZZ_E", "Wzz", "dgz/dz", "Vertical gravity gradient"],
            "zz",
        ),
        (["Gxz", "Tzx", "Txz_slf"], "xz"),
        (["GNE", "A_NE_2p67", "g_en"], "en"),
        (["Gdd", "GDD_Fourier"], "dd"),
        (["Guv", "B_UV"], "uv"),
        (["gz", "gnd", "gndelev", "TMI vertical gradient", "Ted", "wed"], None),
    ],
)
def test_components_of_the_gradient(labels, axes):
    assert {label: tensor_component(label) for label in labels} == dict.fromkeys(labels, axes)


def test_each_component_is_a_survey_with_its_own_rows_and_errors():
    gxz = np.where(X == 500, np.nan, 3 * G)
    text = table("x,Gzz (E),gz,Gxz,Gzz_err,gz_err", X, 2 * G, G, gxz, 0 * X + 5, 0 * X + 0.1)
    gravity, zz, xz = fields(text)
    assert [(s.unit, s.tensor) for s in (gravity, zz, xz)] == [
        ("mGal", None),
        ("Eotvos", "zz"),
        ("Eotvos", "xz"),
    ]
    np.testing.assert_array_equal(zz.values, 2 * G)
    np.testing.assert_array_equal(xz.values, np.delete(3 * G, 1))
    assert (set(gravity.errors), set(zz.errors), xz.errors) == ({0.1}, {5}, None)
    assert [s.tensor for s in fields(text, value="Gxz")] == ["xz"]
    assert [s.tensor for s in fields(text, gradients=["Gxz"])] == [None, "xz"]


def test_gradients_alone_are_refused_where_gravity_is_needed():
    settings, files = source(table("x,Gzz,Gxx", X, G, -G))
    assert [s.tensor for s in read_fields(settings, "mGal", files)] == ["zz", "xx"]
    with pytest.raises(InputError, match="gravity gradient data, where gravity"):
        read_field(settings, "mGal", files)


def test_two_columns_of_one_component_are_asked_about():
    with pytest.raises(InputError, match=r"same component.*data\.gradients"):
        fields(table("x,Gzz_2p2,Gzz_2p67", X, G, 2 * G))


@pytest.mark.parametrize("scale", [1e-5, 1, 10])
def test_observed_gravity_keeps_its_rows_and_their_order(scale):
    latitude, gravity = 50.1 - X / 1e5, (981_000 + G) * scale
    heights = np.where(X == 500, np.nan, 300 + G)
    header = "lat,lon,Ellipsoidal height,Observed,Bouguer,date"
    text = table(header, latitude, 15 + G / 1e3, heights, gravity, G, ["2021-05-04"] * 20)
    observed = load_observed(*source(text))
    assert observed.rows.tolist() == (X != 500).tolist()
    np.testing.assert_allclose(observed.latitude, latitude[observed.rows])
    np.testing.assert_allclose(observed.survey.values, 981_000 + G[observed.rows])
    assert (observed.datum, observed.survey.date) == ("ellipsoid", datetime.date(2021, 5, 4))
    assert [label for label, _ in observed.columns] == header.split(",")


def test_observed_gravity_needs_its_latitude():
    text = table("x,y,z,g", 5e5 + X, 55e5 + 99 * G, G, 981_000 + G)
    with pytest.raises(InputError, match=r"latitude.*data\.crs"):
        load_observed(*source(text))
    _, latitude = pyproj.Proj("EPSG:32633")(5e5 + X, 55e5 + 99 * G, inverse=True)
    np.testing.assert_allclose(load_observed(*source(text, crs="EPSG:32633")).latitude, latitude)
    with pytest.raises(InputError, match=r"gravexp reduce 'a b\.csv' --to"):
        require_anomaly(load_survey(*source(text)))


@pytest.mark.parametrize(
    "head",
    [
        "/\tCG-5 SURVEY\n/\tSurvey name:\tridge\n",
        "/---LINE-----STATION-----ALT.------GRAV.---SD.--TILTX--TILTY-TEMP---TIDE---DUR-REJ\n",
        "/\t\tCG-6 Survey\n",
        "Station,Date,Time,CorrGrav,Line,StdDev,StdErr,RawGrav\n",
        "Station,Time,Dial reading,Tide\n",
    ],
)
def test_a_gravimeters_dump_is_refused(read, head):
    with pytest.raises(InputError, match="drift and tides are out of scope"):
        read(head + table("", X, 4000 + G))

import boule
import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

import gravexp
from gravexp.api.reduce import reduce_file
from gravexp.errors import InputError
from gravexp.physics.gravity import prism_gravity

SLAB = 2 * np.pi * 6.6743e-3
CENTRE = np.array([400_000, 5_000_000])


def normal(latitude, height):
    return boule.WGS84.normal_gravity((None, np.asarray(latitude), np.asarray(height)))


def island(workdir, base=0.0, density=2.67):
    """Stations on a hill of prisms, and their gravity less a body's, which is returned."""
    x, y = np.reshape(np.meshgrid(*[np.arange(-2000, 2001, 100.0)] * 2), (2, -1))
    z = base + 250 * np.exp(-(x**2 + y**2) / 700**2) * (1 + 0.3 * np.sin(x / 170 + y / 230))
    pd.DataFrame({"x": x + CENTRE[0], "y": y + CENTRE[1], "z": z}).to_csv(
        workdir / "dem.csv", index=False
    )
    rows = np.random.default_rng(0).permutation(np.flatnonzero((np.hypot(x, y) < 1000) & (z > 0)))[
        :60
    ]
    stations, columns = np.column_stack([x, y, z])[rows], [x - 50, x + 50, y - 50, y + 50]

    def effect(top, level):
        prisms = np.column_stack([*columns, np.full(len(x), level), top])
        return prism_gravity(prisms, stations).sum(axis=0) + SLAB * level

    rock = effect(z, base)
    water = 1.03 * (effect(z.clip(0), max(base, 0)) - rock)
    body = 0.5 * prism_gravity(np.array([[-300, 200, -200, 200, -500, -200]]), stations)[0]
    to_degrees = Transformer.from_crs(32633, 4326, always_xy=True)
    longitude, latitude = to_degrees.transform(*(stations[:, :2] + CENTRE).T)
    gravity = normal(latitude, stations[:, 2]) + density * rock + water + body
    table = {
        "longitude": longitude,
        "latitude": latitude,
        "height": stations[:, 2],
        "gravity": gravity,
    }
    pd.DataFrame(table).to_csv(workdir / "in.csv", index=False)
    return body


def test_rows_keep_their_order_and_gaps_and_agree_with_boule(cli, workdir):
    (workdir / "in.csv").write_text(
        "Station;Lat;Lon;Elevation (m);Observed gravity (mGal);bouguer\n"
        "007;31,60;35,5;820,5;979230,25;1\nB;31,50;35,4;;979500;2\n"
        "C;31,55;35,45;-410;979560,5;3\n007;31,60;35,5;820,5;979230,35;4\n"
    )
    cli("reduce", "in.csv", "--to", "out.csv", "reduce.density=2.4")
    out = pd.read_csv(workdir / "out.csv", dtype={"Station": str})
    assert out["Station"].tolist() == ["007", "B", "C", "007"]
    assert out["bouguer_input"].tolist() == [1, 2, 3, 4]
    with pytest.warns(UserWarning, match="outside the ellipsoid"):
        free_air = out["Observed gravity (mGal)"] - normal(out["Lat"], out["Elevation (m)"])
    np.testing.assert_allclose(out["free_air"], free_air, atol=1e-4)
    np.testing.assert_allclose(
        out["bouguer"], free_air - 2.4 * SLAB * out["Elevation (m)"], atol=1e-4
    )
    text = reduce_file("in.csv", "out.csv")
    for said in ("assumed to be sea level", "1 station below sea level", "2.67 g/cm³", "for 1 row"):
        assert said in text
    assert "datum is the ellipsoid" in reduce_file("in.csv", "out.csv", ["reduce.datum=ellipsoid"])


@pytest.mark.parametrize("base", [0.0, 600.0, -60.0])
def test_the_terrain_and_the_sea_leave_the_body(workdir, base):
    body = island(workdir, base)
    reduce_file("in.csv", "out.csv", ["topography.file=dem.csv"])
    np.testing.assert_allclose(pd.read_csv("out.csv")["bouguer"], body, atol=0.02)
    read = gravexp.inspect("out.csv").survey
    assert (read.clearance, np.ptp(read.values)) == (None, pytest.approx(np.ptp(body), abs=0.03))
    reduce_file("in.csv", "out.csv")
    assert np.ptp(pd.read_csv("out.csv")["bouguer"] - body) > 1


def test_the_density_is_estimated_when_asked(workdir):
    island(workdir, density=2.3)
    text = reduce_file("in.csv", "out.csv", ["topography.file=dem.csv", "reduce.density=auto"])
    assert float(text.split("estimated as ")[1][:4]) == pytest.approx(2.3, abs=0.06)


def test_invert_refuses_observed_gravity_or_reduces_it_and_stores_the_steps(workdir):
    body = island(workdir)
    with pytest.raises(InputError, match=r"gravexp reduce in\.csv --to"):
        gravexp.invert("in.csv", density=0.5)
    quick = [
        "grid.cell=200",
        "solver=montage",
        "solver.samples=5",
        "solver.starts=2",
        "report=false",
    ]
    run = gravexp.invert(
        "in.csv",
        "reduce=bouguer",
        "topography.file=dem.csv",
        *quick,
        density=0.5,
        noise=0.1,
        quiet=True,
    )
    np.testing.assert_allclose(run.table("reduction")["bouguer"], body, atol=0.02)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("lat,lon,g\n1,1,978030\n2,2,978040\n", ["out.csv"], "height of every station"),
        ("x,y,z,g\n1,1,5,978030\n900,2,7,978040\n", ["out.csv"], "needs the latitude"),
        ("lat,lon,z,g\n1,1,5,3\n2,2,7,4\n", ["out.csv"], "not observed gravity"),
        ("lat,lon,z,g\n1,1,5,978030\n", ["in.csv"], "is an input"),
        ("lat,lon,z,g\n1,1,5,978030\n", ["out.xlsx"], r"name a \.csv file"),
        ("lat,lon,z,g\n1,1,5,978030\n", ["out.csv", ["reduce.density=2670"]], "write 2.67"),
        ("lat,lon,z,g\n1,1,5,978030\n", ["out.csv", ["reduce.density=auto"]], "too few"),
    ],
)
def test_what_cannot_be_reduced_is_named(workdir, text, arguments, message):
    (workdir / "in.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        reduce_file("in.csv", *arguments)
    assert not (workdir / "out.csv").exists()

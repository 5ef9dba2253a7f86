import io
from pathlib import Path

import numpy as np
import pytest

from gravexp.formats import files

# Stations, axes, and the least and greatest value in mGal or nT, as their publishers give them.
PUBLIC_FILES = {
    "field/weardale_residual_bouguer.xg data.length_unit=km": (521, "xz", -38.461, -8.371),
    "field/LdM_grav_obs.grv": (191, "xyz", -18.631, 9.917),
    "field/nirano_Volcan-1.xlsx data.value_unit=uGal": (61, "xyz", -1.86177, 1.66143),
    "field/raglan_obs.mag": (1638, "xyz", -398.01, 5220.64),
    "formats/ubc_tkc_synthetic_GRAV_noisydata.obs": (961, "xyz", -2.025, -0.124),
    "formats/geosoft_airgrav_L1033700_94.xyz": (16077, "xz", -92.07, 172.35),
    "formats/surfer_dsaa_pvgeo.grd": (222 * 182, "xyz", -251.926, 175.437),
    "formats/surfer_dsrb_gravity_12d05d.grd data.length_unit=deg": (625, "xyz", -2.792, 396.822),
    "formats/xyz_gravity_12d05d.dat data.length_unit=deg": (625, "xyz", -2.792, 396.822),
    "formats/surfer_dsbb_demogrid.grd data.length_unit=km": (100 * 78, "xyz", 25.0, 104.9),
    "formats/esri_vd2.asc data.value_unit=nT": (5 * 9 - 3, "xyz", 10, 130),
    "formats/netcdf_gambit_Gravity_201x338.nc": (338 * 201, "xyz", -44.605, 37.944),
}


@pytest.mark.parametrize("arguments", PUBLIC_FILES)
def test_public_files(cli, shared, arguments):
    name, *keys = arguments.split()
    count, axes, least, greatest = PUBLIC_FILES[arguments]
    done = cli("inspect", shared / "data" / name, "--csv", *keys)
    assert done.out.startswith(f"{','.join(axes)},value\n")
    values = np.loadtxt(io.StringIO(done.out), delimiter=",", skiprows=1)[:, -1]
    assert len(values) == count
    assert (values.min(), values.max()) == pytest.approx((least, greatest), rel=1e-4, abs=5e-4)
    assert "Warning" not in done.err


@pytest.mark.parametrize(
    ("name", "code", "phrases"),
    [
        ("formats/gravity-yx.xlsx", 0, ["640 stations", "UTM zone 48N", "absolute gravity"]),
        ("formats/xyz_gravity_12d05d.dat", 0, ["106.5 to 118.5", "data.length_unit=deg"]),
        ("field/weardale_residual_bouguer.xg", 0, ["0 to 52 m", "data.length_unit=km"]),
        ("field/nirano_Volcan-1.xlsx", 0, ["-1861.77 to 1661.43", "data.value_unit=uGal"]),
        ("field/raglan_obs.mag", 0, ["60000 nT, inclination 83°, declination -32°"]),
        ("field/raglan_mesh.msh", 0, ["UBC mesh", "40 cells  500 to 4500 m", "-1000 to 0 m"]),
        ("formats/surfer_dsbb_bad_header_yx.grd", 2, ["-1 × -1"]),
    ],
)
def test_what_is_said_of_public_files(cli, shared, name, code, phrases):
    done = cli("inspect", shared / "data" / name, code=code)
    assert [phrase for phrase in phrases if phrase not in done.out + done.err] == []


def test_the_description_accounts_for_columns_units_and_rows(cli):
    Path("a.txt").write_text("Pk;X, км;g, мкГал\nA;0;1,5\nB;1;*\nC;2;300\n", encoding="cp1251")
    page = " ".join(cli("inspect", "a.txt").out.split())
    assert "a.txt: text parted by semicolons (cp1251); 2 rows read" in page
    assert "0 Pk unused text 1 X, км x 0 to 2 km" in page
    assert "profile of 2 stations x 0 to 2000 m z 0 to 0 m value 0.0015 to 0.3 mGal" in page
    assert "1 with a missing value in column 2 ('g, мкГал') (line 3)" in page


def test_csv_has_full_precision_and_nothing_else(cli):
    Path("a.txt").write_text("6000000.123456789 0.1234567890123456\n6000100 -1e-07\n")
    done = cli("inspect", "a.txt", "--csv")
    assert done.out == "x,z,value\n6000000.123456789,0.0,0.1234567890123456\n6000100.0,0.0,-1e-07\n"
    assert "taken as mGal" in done.err


def test_files_that_cannot_be_opened(cli, monkeypatch):
    assert "absent.csv: the file cannot be read" in cli("inspect", "absent.csv", code=2).err
    assert "cannot be read" in cli("inspect", ".", code=2).err
    Path("big.csv").write_text("1,2\n" * 50)
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    assert "200 bytes, and the limit is 100" in cli("inspect", "big.csv", code=2).err

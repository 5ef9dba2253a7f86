"""Classic and netCDF-4 files follow the same rules of the CF conventions."""

import numpy as np
import pyproj
import pytest

netCDF4 = pytest.importorskip("netCDF4")  # noqa: N816


@pytest.fixture(params=["NETCDF3_CLASSIC", "NETCDF4"])
def points(request, tmp_path):
    """Four points; each keyword is a variable's stored values and its attributes."""

    def build(**variables):
        variables = {"x": (np.array([0.0, 900, 0, 900]) + 1e5, {})} | variables
        variables = {"y": (np.array([0.0, 0, 900, 900]) + 12e5, {})} | variables
        with netCDF4.Dataset(tmp_path / "a.nc", "w", format=request.param) as dataset:
            dataset.createDimension("point", 4)
            for name, (values, attributes) in variables.items():
                attributes, values = dict(attributes), np.asarray(values)
                fill = attributes.pop("_FillValue", None)
                variable = dataset.createVariable(
                    name, values.dtype, ("point",)[: values.ndim], fill_value=fill
                )
                variable.set_auto_maskandscale(False)
                variable.setncatts(attributes)
                variable[...] = values
        return (tmp_path / "a.nc").read_bytes()

    return build


@pytest.mark.parametrize(
    ("stored", "dtype", "attributes", "meant"),
    [
        ([1, 7, 8, 2], "i2", {"_FillValue": 7, "missing_value": np.int16(8)}, [1, 2]),
        ([1, 7, 8, 2], "i2", {"missing_value": np.int16([7, 8])}, [1, 2]),
        ([1, 7.1, 3, 2], "f4", {"missing_value": 7.1}, [1, 3, 2]),
        ([1, -32767, 30000, -30000], "i2", {"scale_factor": 1e-3}, [0.001, 30, -30]),
        ([1, 9, -5, 2], "f8", {"valid_range": [0.0, 5.0]}, [1, 2]),
        ([10, 90, 4, 20], "i2", {"valid_max": np.int16(50), "scale_factor": 0.1}, [1, 0.4, 2]),
        ([10, 90, 4, 20], "i2", {"valid_min": 0.5, "scale_factor": 0.1}, [1, 9, 2]),
        ([1, -56, -1, 2], "i1", {"_Unsigned": "true", "_FillValue": -1}, [1, 200, 2]),
        (
            [1, -56, -2, 2],
            "i1",
            {"_Unsigned": "true", "valid_range": np.int8([0, -6])},
            [1, 200, 2],
        ),
        ([1, -127, 3, 2], "i1", {"add_offset": 1.0}, [2, -126, 4, 3]),
    ],
    ids=range(10),
)
def test_missing_and_packed_values(read, points, stored, dtype, attributes, meant):
    content = points(gravity=(np.array(stored, dtype), attributes))
    assert read(content, profile=False).values.tolist() == pytest.approx(meant)


@pytest.mark.parametrize(
    ("name", "values", "positive", "z"),
    [
        ("z", 1500.0, "down", -1500),
        ("lev", [1500.0] * 4, "Down", -1500),
        ("depth", -1500.0, "up", -1500),
        ("lev", 80.0, "up", 80),
    ],
)
def test_the_direction_of_heights(read, points, name, values, positive, z):
    height = {name: (values, {"positive": positive, "units": "m"})}
    assert set(read(points(gravity=([1.0, 2, 3, 4], {}), **height)).stations[:, 2]) == {z}


def test_a_grid_mapping_without_wkt(read, points):
    mapping = pyproj.CRS(3031).to_cf()
    mapping = {key: mapping[key] for key in mapping if "wkt" not in key and "crs_name" not in key}
    content = points(gravity=([1.0, 2, 3, 4], {"grid_mapping": "crs"}), crs=(np.int32(0), mapping))
    crs = read(content).placement.crs
    moved = pyproj.Transformer.from_crs(crs, "EPSG:3031").transform(1e5, 12e5)
    assert moved == pytest.approx((1e5, 12e5))


def test_an_unknown_grid_mapping_is_pointed_out(read, points):
    mapping = (np.int32(0), {"grid_mapping_name": "flat_earth"})
    assert "data.crs" in read(points(gravity=([1.0, 2, 3, 4], {}), crs=mapping)).warnings[0]

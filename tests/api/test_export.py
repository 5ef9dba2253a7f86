"""Exports of a hand-made result, read back by libraries that share no code with the writers."""

import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import discretize
import meshio
import numpy as np
import openpyxl
import pandas as pd
import pyproj
import pytest
import rasterio
import xarray as xr

from gravexp.api.export import export_run
from gravexp.errors import GravexpError, InputError
from gravexp.formats.output import grids, npz
from gravexp.physics.grid import Grid
from gravexp.store.records import NewRun, Pick, SupportRows, TrialResult

MAP = Grid((500_000.0, 6_000_000.0, -90.0), (100.0, 50.0, 30.0), (5, 4, 3))
PROFILE = Grid((0.0, -90.0), (100.0, 30.0), (5, 3))
CRS = "EPSG:32633"
FORMULA = '=HYPERLINK("x","Тело")'
CONTRASTS = np.array([[0.3, -0.2], [0.4, -0.1], [0.5, -0.3]])


def localization(centres):
    """Differs from cell to cell along every axis, so that any wrong order shows."""
    centres = np.asarray(centres)
    return (np.sin(centres @ [0.013, 0.029, 0.047][-centres.shape[1] :]) + 1) / 2


def supports_on(grid):
    return np.random.default_rng(0).integers(0, 3, (3, grid.size), dtype=np.uint8)


def trial(grid):
    labels = supports_on(grid)
    columns = grid.centres()[:: grid.shape[-1], :-1]
    stations = np.column_stack([columns, np.ones(len(columns))])
    line = (400_000.0, 5_000_000.0, 30.0) if grid.ndim == 2 else (None, None, None)
    body = {"name": FORMULA, "density_low": 0.1, "varies_with_depth": False}
    return TrialResult(
        metrics={"tolerance": 0.5},
        arrays={
            "grid": grid.to_array(),
            "stations": stations,
            "magnetic": np.zeros(len(stations), bool),
            "observed": np.arange(len(stations)) - 2.0,
            "fitted": np.ones(len(stations)),
            "background_basis": np.ones((1, len(stations))),
            "localization": localization(grid.centres()),
            "core": labels.all(axis=0),
            "hit_probability": localization(columns),
            "top_depth": np.where(localization(columns) > 0.5, 10.0, np.nan),
            "pick_laplace": labels[1],
        },
        tables={
            "placement": [
                dict(zip(["crs", "origin_x", "origin_y", "azimuth"], [CRS, *line], strict=True))
            ],
            "bodies": [body | {"susceptibility_low": None}] * 2,
            "boreholes": [{"name": FORMULA, "x": stations[0, 0], "y": None}],
        },
        picks=[Pick("laplace", 1, 0.0)],
        supports=SupportRows(
            np.packbits(labels[:, None] == [[1], [2]], axis=2, bitorder="little"),
            np.array([0.1, 0.2, 0.3]),
            np.array([1.0, 2.0, 5.0]),
            CONTRASTS,
            np.array([[1.0], [2.0], [3.0]]),
        ),
    )


@pytest.fixture
def export(database):
    def store_and_export(result, to, method="bodies"):
        new = NewRun(method, {}, 1, files={"survey.csv": b"x,g"})
        (run,) = database.create_runs([new])
        database.write_trial(run, 0, result)
        return [str(path) for path in export_run(database, run, to)]

    return store_and_export


def along_the_line(x):
    return 400_000 + x * np.sin(np.radians(30)), 5_000_000 + x * np.cos(np.radians(30))


@pytest.mark.parametrize("grid", [PROFILE, MAP])
def test_npz(export, grid, monkeypatch):
    monkeypatch.setattr(npz, "_VALUES_AT_ONCE", 20)
    export(trial(grid), "deep/a.npz")
    with np.load("deep/a.npz") as saved:
        assert saved["supports"].dtype == np.uint8
        np.testing.assert_array_equal(saved["supports"], supports_on(grid))
        np.testing.assert_array_equal(saved["cells"], grid.bounds())
        np.testing.assert_array_equal(saved["density"], CONTRASTS)
        assert saved["weights"].tolist() == [0.125, 0.25, 0.625]
        assert saved["background"].tolist() == [[b] * len(saved["observed"]) for b in (1, 2, 3)]
        assert (saved["pick_laplace"], saved["tolerance"], saved["crs"]) == (1, 0.5, CRS)


def test_npz_of_a_trial_with_nothing_admissible(export):
    export(replace(trial(MAP), supports=None, picks=[]), "a.npz")
    with np.load("a.npz") as saved:
        assert (saved["supports"].shape, saved["density"].shape) == ((0, MAP.size), (0, 2))


def test_csv_keeps_the_map_position_of_a_profile(export):
    written = export(trial(PROFILE), "a.csv")
    assert written == [
        f"a{name}.csv" for name in ("", ".maps", ".stations", ".boreholes", ".placement")
    ]
    cells = pd.read_csv("a.csv")
    np.testing.assert_allclose(cells.localization, localization(cells[["x", "z"]]))
    np.testing.assert_allclose([cells.easting, cells.northing], along_the_line(cells.x), rtol=1e-12)
    projected = pyproj.Proj(CRS)(cells.longitude, cells.latitude)
    np.testing.assert_allclose(projected, along_the_line(cells.x), rtol=1e-9)
    assert pd.read_csv("a.stations.csv").residual.tolist() == [-3, -2, -1, 0, 1]


def test_labels_stay_text_in_spreadsheets(export):
    export(trial(PROFILE), "a.csv")
    assert pd.read_csv("a.boreholes.csv")["name"][0] == f"'{FORMULA}"
    export(trial(PROFILE), "a.xlsx")
    cell = openpyxl.load_workbook("a.xlsx")["bodies"]["A2"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")


def test_xlsx(export):
    export(trial(MAP), "a.xlsx")
    sheets = pd.read_excel("a.xlsx", sheet_name=None)
    cells = sheets["cells"]
    np.testing.assert_allclose(cells.localization, localization(cells[["x", "y", "z"]]))
    assert (
        sheets["maps"].top_depth.isna().tolist() == (sheets["maps"].hit_probability <= 0.5).tolist()
    )


@pytest.mark.parametrize("engine", ["netcdf4", "scipy"])
def test_netcdf(export, engine):
    export(trial(MAP), "a.nc")
    with xr.open_dataset("a.nc", engine=engine) as dataset:
        cells = dataset.localization.to_dataframe().reset_index()
        np.testing.assert_allclose(cells.localization, localization(cells[["x", "y", "z"]]))
        assert dataset.hit_probability.dims == ("y", "x")
        assert dataset.observed.units == "mGal"
        assert pyproj.CRS.from_cf(dataset[dataset.localization.grid_mapping].attrs) == CRS


def test_netcdf_of_a_profile(export):
    export(trial(PROFILE), "a.nc")
    with xr.open_dataset("a.nc") as dataset:
        section = dataset.localization
        np.testing.assert_allclose([section.easting, section.northing], along_the_line(section.x))
        assert (dataset.azimuth, dataset.origin_northing) == (30, 5_000_000)


@pytest.mark.parametrize("name", ["a.vtk", "a.vtu"])
def test_vtk(export, name):
    export(trial(MAP), name)
    mesh = meshio.read(name)
    corners = mesh.points[mesh.cells_dict["hexahedron"]]
    np.testing.assert_allclose(
        mesh.cell_data["localization"][0], localization(corners.mean(axis=1))
    )
    volumes = np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1])
    np.testing.assert_allclose(volumes, MAP.cell_measure)

    export(trial(PROFILE), name)
    mesh = meshio.read(name)
    x, z = PROFILE.centres().T
    centres = mesh.points[mesh.cells_dict["quad"]].mean(axis=1)
    np.testing.assert_allclose(centres.T, [*along_the_line(x), z], rtol=1e-12)


def test_ubc(export):
    assert export(trial(MAP), "a.den") == ["a.msh", "a.mod", "a.den", "a.prj"]
    mesh = discretize.TensorMesh.read_UBC("a.msh")
    np.testing.assert_allclose(mesh.read_model_UBC("a.mod"), localization(mesh.cell_centers))
    density = np.array([0, *CONTRASTS[1]])[supports_on(MAP)[1]].reshape(MAP.shape)
    np.testing.assert_allclose(mesh.read_model_UBC("a.den"), density.ravel(order="F"))
    assert pyproj.CRS(Path("a.prj").read_text()).to_epsg() == 32633
    with pytest.raises(InputError, match="no susceptibility"):
        export(trial(MAP), "a.sus")


def test_ubc_of_a_profile_is_one_cell_wide(export):
    export(trial(PROFILE), "a.msh")
    mesh = discretize.TensorMesh.read_UBC("a.msh")
    assert mesh.shape_cells == (5, 1, 3)
    np.testing.assert_allclose(
        mesh.read_model_UBC("a.mod"), localization(mesh.cell_centers[:, ::2])
    )
    assert "azimuth: 30.0" in Path("a.position.txt").read_text()


def surfer_nodes(name):
    """The coordinates of a grid's nodes and their values, as GDAL reads them."""
    with rasterio.open(name) as grid:
        rows, columns = np.indices(grid.shape).reshape(2, -1)
        return np.transpose(grid.xy(rows, columns)), grid.read(1, masked=True).ravel()


@pytest.mark.parametrize("grid", [MAP, PROFILE])
def test_surfer_gets_the_map_or_the_section(export, grid):
    export(trial(grid), "a.grd")
    nodes, values = surfer_nodes("a.grd")
    np.testing.assert_allclose(values, localization(nodes))


def test_surfer_gets_further_maps_with_blanks(export):
    assert export(trial(MAP), "a.grd") == ["a.grd", "a.top_depth.grd", "a.prj"]
    nodes, depths = surfer_nodes("a.top_depth.grd")
    np.testing.assert_array_equal(depths.mask, localization(nodes) <= 0.5)


def test_a_failed_export_leaves_every_file_as_it_was(export, monkeypatch, workdir):
    def fill_the_disk(stream, values):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(grids, "write_model", fill_the_disk)
    Path("a.msh").write_text("old")
    with pytest.raises(GravexpError, match=r"a\.mod cannot be written: No space"):
        export(trial(MAP), "a.msh")
    assert Path("a.msh").read_text() == "old"
    assert {path.name for path in workdir.iterdir()} == {"a.msh", "runs"}


def test_wrong_targets_are_refused(export):
    Path("survey.csv").write_text("x,g")
    Path("folder.nc").mkdir()
    causes = {"survey.csv": "an input", "folder.nc": "a folder", "a.doc": r"\.npz, \.csv"}
    for target, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            export(trial(MAP), target)
    assert Path("survey.csv").read_text() == "x,g"


def test_a_trial_of_tables_alone(export):
    result = TrialResult({"score": 2.0}, {"curve": np.arange(3)}, {"bins": [{"share": 0.5}]})
    export = partial(export, method="unknown")
    assert export(result, "a.csv") == ["a.csv", "a.metrics.csv"]
    assert pd.read_csv("a.csv").share.tolist() == [0.5]
    export(result, "a.npz")
    with np.load("a.npz") as saved:
        assert (saved["curve"].tolist(), saved["score"]) == ([0, 1, 2], 2.0)
    for name in ("a.nc", "a.vtk", "a.msh", "a.grd"):
        with pytest.raises(InputError, match=r"export it to \.csv"):
            export(result, name)


def test_contact_surfaces_are_maps_of_depth(export):
    depth = np.arange(12.0).reshape(2, 6)
    arrays = {"column_x": np.array([0.0, 10, 20]), "column_y": np.array([0.0, 5])}
    arrays |= {"depth_low": depth - 1, "depth_knee": depth, "ground": np.full(6, 100.0)}
    result = TrialResult(arrays=arrays | {"stations": np.zeros((1, 3)), "observed": np.ones(1)})
    export(result, "a.nc", "contact_pareto")
    with xr.open_dataset("a.nc") as dataset:
        assert dataset.depth_knee_2.sel(x=10, y=5) == 9
    export(result, "a.vtu", "contact_pareto")
    assert meshio.read("a.vtu").points[[0, -1]].tolist() == [[-5, -2.5, 100], [25, 7.5, 95]]


def test_layers_of_blocks_are_maps_too(export):
    rows = [
        {"layer": layer, "x": x, "density": layer / 10, "depth": layer * x}
        for layer in (1, 2)
        for x in (5.0, 15.0)
    ]
    arrays = {"plan": Grid((0.0,), (10.0,), (2,)).to_array(), "ground": np.zeros(2)}
    arrays |= {"stations": np.zeros((2, 2)), "observed": np.ones(2), "survey": np.arange(2)}
    result = TrialResult({}, arrays, {"blocks": rows, "surveys": [{"unit": "mGal"}]})
    export(result, "a.csv", "several_models")
    maps = pd.read_csv("a.csv")
    assert (maps.depth_2.tolist(), maps.density_1.tolist()) == ([10, 30], [0.1, 0.1])
    assert pd.read_csv("a.stations.csv").survey.tolist() == [0, 1]


def test_an_inversion_passes_the_independent_check_after_its_input_is_gone(cli, shared):
    survey = Path("survey.csv")
    survey.write_bytes((shared / "cases" / "exact.csv").read_bytes())
    grid = ["grid.cell=100", "grid.x=[0,700]", "grid.z=[-500,-100]", "tolerance.rms=0.0887"]
    cli("invert", survey, "--density", 0.3, *grid, "solver=montage", "report=false", "workers=1")
    survey.unlink()
    assert cli("export", "last", "--to", "a.npz").out == "Wrote a.npz\n"
    check = [sys.executable, shared / "check_ensemble.py", "a.npz"]
    assert " 0 faults" in subprocess.run(check, capture_output=True, text=True, check=True).stdout

"""Work is done in true metres and from true north, whatever the user's map."""

from pathlib import Path

import numpy as np
import pyproj
import pytest
from scipy.io import netcdf_file
from scipy.spatial.distance import pdist

from gravexp.errors import InputError
from gravexp.experiment.config.validation import validate
from gravexp.experiment.inputs import load_elevations
from gravexp.experiment.method import Trial
from gravexp.experiment.settings.data import DataSettings
from gravexp.experiment.true_metres import back_in_true_metres, in_true_metres
from gravexp.formats.georeferencing.frames import located, to_map
from gravexp.formats.output.netcdf import netcdf_files
from gravexp.formats.output.product import Points, Product
from gravexp.formats.survey import Placement
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.shared.magnetometer import magnetometer
from gravexp.methods.shared.material import Material
from gravexp.methods.shared.placement import placement_row
from gravexp.methods.shared.reading import in_frame_of
from gravexp.methods.shared.settings.magnetics import MagneticSettings
from gravexp.store.records import Note, TrialResult

FILES = Path(__file__).parent / "files"
EARTH = pyproj.Geod(ellps="WGS84")
OFFSETS = np.array([[-1, -1], [1, -0.9], [0, 0], [-0.8, 0.9], [0.9, 1]]) * 0.01


def text_of(header, *columns):
    rows = np.column_stack([*columns, np.arange(len(columns[0])) / 10]).tolist()
    return "\n".join([header, *(",".join(map(repr, row)) for row in rows), ""])


def on(crs, degrees, source="EPSG:4326"):
    transformer = pyproj.Transformer.from_crs(source, crs, always_xy=True)
    return np.column_stack(transformer.transform(*np.transpose(degrees).tolist()))


def in_file_order(survey):
    return survey.stations[np.argsort(survey.values)]


def assert_true_to_the_ground(survey, degrees):
    places = in_file_order(survey)[:, :2]
    pairs = np.transpose(np.triu_indices(len(degrees), 1))
    azimuths, _, lengths = EARTH.inv(*degrees[pairs[:, 0]].T, *degrees[pairs[:, 1]].T)
    np.testing.assert_allclose(pdist(places), lengths, rtol=2e-3)
    bearings = np.degrees(np.arctan2(*(places[pairs[:, 1]] - places[pairs[:, 0]]).T))
    turn = (bearings - azimuths - survey.placement.true_north + 180) % 360 - 180
    np.testing.assert_allclose(turn, 0, atol=0.1)


@pytest.mark.parametrize(
    ("crs", "centre"),
    [
        ("EPSG:3857", (15, 60)),
        ("EPSG:3031", (160, -77)),
        ("EPSG:3413", (20, 62)),
        ("EPSG:6933", (100, 55)),
        ("EPSG:32633", (17.9, 70)),
        ("EPSG:2229", (-118, 34)),
    ],
)
def test_lengths_and_north_are_true_in_any_projection(read, crs, centre):
    degrees = centre + OFFSETS
    for text in (text_of("lon,lat,g", degrees), text_of("x,y,g", on(crs, degrees))):
        survey = read(text, crs=crs)
        assert_true_to_the_ground(survey, degrees)
        assert not survey.warnings
        places = located(degrees, survey.placement, "EPSG:4326")
        np.testing.assert_allclose(places, in_file_order(survey)[:, :2], atol=1e-3, rtol=0)


def test_degrees_beside_an_unnamed_map_tell_its_scale_and_north(read):
    degrees, header = np.add((160, -77), OFFSETS), "x,y,lon,lat,g"
    assert_true_to_the_ground(read(text_of(header, on(3031, degrees), degrees)), degrees)
    in_utm = on(32757, degrees)
    assert "length_unit=ft" in read(text_of(header, in_utm / 0.3048, degrees)).doubts[0]
    assert "mirror image" in read(text_of(header, in_utm[:, ::-1], degrees)).warnings[0]


def test_a_title_may_name_the_projection(read):
    degrees = np.add((15, 60), OFFSETS)
    text = "# EPSG:3857\n" + text_of("x,y,g", on(3857, degrees))
    assert_true_to_the_ground(read(text), degrees)
    assert read(text, crs="none").placement == Placement()


def test_a_distortion_that_cannot_be_undone_is_pointed_out(read):
    text = text_of("lon,lat,g", (15, 60) + 300 * OFFSETS)
    assert "distorts this survey unevenly" in read(text, crs="EPSG:3857").warnings[0]


def test_a_profile_runs_in_true_metres_and_keeps_its_place(read):
    degrees = np.array(EARTH.npts(15, 60, 15.03, 60.01, 9))
    survey = read(text_of("x,y,g", on(3857, degrees)), crs="EPSG:3857")
    assert survey.stations[-1, 0] == pytest.approx(EARTH.line_length(*degrees.T), rel=1e-4)
    stored = Placement.from_row(placement_row(survey.placement))
    np.testing.assert_allclose(to_map(survey.stations, stored), on(3857, degrees), atol=0.5, rtol=0)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4230", "EPSG:32633", "EPSG:3857"])
def test_topography_and_a_second_survey_come_from_their_own_system(read, crs):
    degrees = np.add((15, 50), OFFSETS)
    survey = read(text_of("x,y,g", on(23033, degrees)), crs="EPSG:23033")
    files = {"dem": text_of("x,y,z", on(crs, degrees)).encode()}
    ground = load_elevations(DataSettings(file="dem", crs=crs), files, survey)
    second = in_frame_of(survey, read(text_of("x,y,g", on(crs, degrees)), crs=crs))
    for places in (ground[np.argsort(ground[:, 2])], in_file_order(second)):
        np.testing.assert_allclose(places[:, :2], in_file_order(survey)[:, :2], atol=3, rtol=0)


def test_the_field_of_a_block_fits_whichever_way_the_grid_is_turned(read):
    content = (FILES / "magnetic_block_at_77S.csv").read_bytes()
    survey = read(content, crs="EPSG:3031")
    assert survey.placement.true_north == pytest.approx(160, abs=0.01)
    field = MagneticSettings(inclination=-60, declination=0, strength=55_000)
    [[x, y]] = located(np.array([[160.0, -77]]), survey.placement, "EPSG:4326")
    cube = np.array([[x - 200, x + 200, y - 200, y + 200, -600, -200]])
    residual = survey.values - magnetometer(field, survey).of_prisms(cube, Material(0, 0.05))[0]
    assert residual.std() < 0.1 * survey.values.std()


def test_the_mass_of_a_block_in_web_mercator(cli, database, workdir):
    [[x, y]] = on(3857, [(15, 60)])
    grid = [f"grid.x=[{x - 1200},{x + 1200}]", f"grid.y=[{y - 1200},{y + 1200}]"]
    cli(
        *("invert", FILES / "block_at_60N.csv", "--density", 0.5, "--noise", 0.01),
        *(*grid, "grid.z=[-900,0]", "grid.cell=100", "data.crs=EPSG:3857", "solver=montage"),
        *("solver.samples=20", "criteria=laplace", "workers=1", "report=false"),
    )
    cli("export", "last", "--to", "a.npz")
    ensemble = np.load(workdir / "a.npz")
    walls = ensemble["cells"].reshape(-1, 3, 2)
    volumes = np.ptp(walls, axis=2).prod(axis=1) * ensemble["localization"]
    assert 0.5 * volumes.sum() == pytest.approx(32e6, rel=0.1)
    assert np.average(walls.mean(axis=2), 0, volumes) == pytest.approx([x, y, -400], abs=60)


def trial_at_60n(**config):
    files = {"a": (FILES / "block_at_60N.csv").read_bytes(), **config.pop("files", {})}
    config = {"method": "bodies", "body": {"density": 0.5}, **config}
    config.setdefault("data", {"file": "a", "crs": "EPSG:3857"})
    return Trial(validate(BodiesSettings, config), 0, files)


def test_places_go_in_and_come_out_on_the_users_map():
    [[x, y]] = on(3857, [(15.01, 60.005)])
    [[east, north]] = on(32633, [(15.01, 60.005)])
    holes = [
        {"x": x, "y": y},
        {"x": 15.01, "y": 60.005, "crs": "EPSG:4326"},
        {"x": east, "y": north, "crs": "EPSG:32633"},
    ]
    box = {"x": [15, 15.01], "y": [60, 60.005], "crs": "EPSG:4326"}
    trial = trial_at_60n(
        priors={"boreholes": [hole | {"hit": [[1, 2]]} for hole in holes], "forbidden": [box]},
        grid={"x": [x - 2000, x]},
    )

    def step(trial):
        priors, grid = trial.settings.priors, trial.settings.grid
        width = EARTH.inv(15, 60.0025, 15.01, 60.0025)[2]
        assert np.ptp(priors.forbidden[0].polygon, axis=0)[0] == pytest.approx(width, rel=1e-3)
        assert np.ptp(grid.x) == pytest.approx(1002.5, abs=1)
        rows = [{"x": hole.x, "end_y": hole.y, "width_y": 7} for hole in priors.boreholes]
        placement = {"anchor_x": 0.0, "anchor_y": 0.0, "scale_x": 2.0, "scale_y": 2.0}
        said = f"At x = {rows[0]['x']} m, in grid.x=[{grid.x[0]},{grid.x[1]}]."
        return TrialResult(
            arrays={"stations": np.array([[rows[0]["x"], rows[0]["end_y"], 5]])},
            tables={"holes": rows, "placement": [placement], "answer": [{"text": said}]},
            notes=[Note(said)],
        )

    result = in_true_metres(step, trial)
    meant = pytest.approx({"x": x, "end_y": y, "width_y": 7}, abs=1e-3)
    assert result.tables["holes"] == [meant] * 3
    assert result.arrays["stations"][0] == pytest.approx([x, y, 5])
    assert result.notes[0].text == f"At x = {x:.2f} m, in grid.x=[{x - 2000:.2f},{x:.2f}]."
    assert result.tables["answer"] == [{"text": result.notes[0].text}]
    assert back_in_true_metres(result).arrays["stations"][0] == pytest.approx([x / 2, y / 2, 5])


def test_a_mesh_is_on_the_users_map():
    mesh = b"2 2 1\n1669000 8399000 0\n2*400\n2*400\n100\n"
    trial = trial_at_60n(grid={"mesh": "m"}, files={"m": mesh})
    widths = in_true_metres(lambda trial: trial.files["m"], trial).split(b"\n")[2].split()
    assert [*map(float, widths)] == pytest.approx([200.5, 200.5], abs=0.1)


@pytest.mark.parametrize(
    ("hole", "data", "cause"),
    [
        ({"x": 60, "y": 15}, {}, "km from the survey.*longitude"),
        ({"x": 15, "y": 60, "crs": "EPSG:0"}, {}, "no known coordinate system"),
        ({"x": 15, "y": 60}, {"length_unit": "km"}, "Name it with data.crs"),
    ],
)
def test_a_hole_that_cannot_be_placed_is_refused(hole, data, cause):
    hole = {"crs": "EPSG:4326", "hit": [[1, 2]], **hole}
    trial = trial_at_60n(priors={"boreholes": [hole]}, data={"file": "a", **data})
    with pytest.raises(InputError, match=rf"^priors\.boreholes\.0: .*{cause}"):
        in_true_metres(print, trial)


@pytest.mark.parametrize("code", [32633, 3031, 3857])
def test_an_exported_grid_mapping_stands_without_its_wkt(tmp_path, code):
    stations = Points.at_stations(np.zeros((1, 3)), {})
    product = Product("", stations=stations, placement=Placement(f"EPSG:{code}"))
    with (tmp_path / "a.nc").open("wb") as stream:
        netcdf_files(product, tmp_path)[tmp_path](stream)
    with netcdf_file(tmp_path / "a.nc", mmap=False) as dataset:
        stored = dataset.variables["spatial_ref"]._attributes
    mapping = {k: v.decode() if isinstance(v, bytes) else float(v) for k, v in stored.items()}
    system = pyproj.CRS.from_cf({k: v for k, v in mapping.items() if not k.endswith("wkt")})
    assert pyproj.Proj(system)(14, -70) == pytest.approx(pyproj.Proj(code)(14, -70))

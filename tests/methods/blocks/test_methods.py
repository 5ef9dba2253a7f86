import numpy as np
import pandas as pd
import pytest

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.method import Trial, load_method
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.magnetics import prism_magnetics

SEVERAL, JOINT = "experiment=several_models", "experiment=joint_gravmag"
PARTS, PROFILE = "experiment=mixed_parts", "survey=profile"


def trial(*words, number=0):
    settings = compose_runs(list(words))[0].settings
    return load_method(settings.method).run(Trial(settings, number))


def write_survey(path, x, z, values):
    np.savetxt(path, np.c_[x, z, values], delimiter=",", header="x,z,value", comments="")


def test_the_default_run_reaches_the_noise_and_cuts_the_spread_tenfold():
    result = trial(SEVERAL)
    assert result.metrics["misfit_ratio"] <= 1
    assert result.metrics["spread_cut"] >= 10 > result.metrics["independent_spread_cut"]
    assert (np.diff(result.arrays["criteria"], axis=1) <= 0).all()
    assert any("not accuracy" in note.text for note in result.notes)


@pytest.mark.parametrize(
    ("method", "unlinked", "prefix"),
    [
        (SEVERAL, "coupling=0", "independent"),
        (PARTS, "mixing.shared=none", "independent"),
        (JOINT, "mixing.shared=none", "single"),
    ],
)
def test_the_baseline_is_the_unlinked_run_on_the_same_truth_and_noise(method, unlinked, prefix):
    linked, alone = trial(method, PROFILE), trial(method, PROFILE, unlinked)
    assert linked.pairing == alone.pairing != trial(method, PROFILE, number=1).pairing
    np.testing.assert_array_equal(linked.arrays["baseline_models"], alone.arrays["models"])
    errors = (alone.arrays["models"] - alone.arrays["truth"])[:, 0]
    each = np.sqrt(np.mean(errors**2, axis=(1, 2)))
    expected = each[0] if method == JOINT else each.mean()
    assert linked.metrics[f"{prefix}_density_error"] == pytest.approx(expected)


@pytest.mark.parametrize(("models", "maps", "layers"), [(1, 1, 1), (1, 3, 2), (2, 2, 4), (6, 1, 3)])
def test_any_number_of_models_maps_and_layers(models, maps, layers):
    words = f"models={models} survey.maps={maps} blocks.layers={layers} baseline=false"
    result = trial(SEVERAL, PROFILE, *words.split())
    assert result.arrays["models"].shape[:3] == (models * maps, 2, layers)
    assert len(np.unique(result.arrays["observed"])) == 41 * maps
    assert result.metrics["reached"]


@pytest.mark.parametrize(
    ("split", "first"), [("alternate", slice(0, None, 2)), ("strips", slice(21))]
)
def test_the_parts_of_a_field_share_out_its_stations_and_borrow(split, first):
    whole = trial(SEVERAL, PROFILE, "models=1").arrays
    result = trial(PARTS, PROFILE, f"parts.split={split}", "baseline=false")
    arrays = result.arrays
    np.testing.assert_array_equal(
        arrays["observed"][arrays["survey"] == 0], whole["observed"][first]
    )
    np.testing.assert_array_equal(np.sort(arrays["observed"]), np.sort(whole["observed"]))
    assert result.metrics["reached"]
    assert arrays["weights"][..., 1].any(axis=0).all()


def test_truths_are_drawn_without_regard_to_the_starts():
    def levels(*words):
        words = (SEVERAL, PROFILE, "models=1", "blocks.layers=1", "descent.iterations=1", *words)
        [run] = compose_runs([*words, "truth.relief=0", "blocks.depth=[10,1010]"])
        results = [load_method("several_models").run(Trial(run.settings, n)) for n in range(12)]
        return np.array([each.arrays["truth"][0, 1, 0, 0] for each in results])

    wide = levels()
    assert 4 * 50 < 4 * wide.min() < wide.max() < 810
    assert np.ptp(np.log(levels("truth.levels=near_starts"))) < 2 * np.log(1.5)


def test_given_starts_are_kept_and_the_rest_chosen():
    starts = "starts=[{depth:[50,300],density:[0.2,-0.1]},{depth:[80,90]}]"
    found = trial(SEVERAL, PROFILE, starts, "models=3", "descent.iterations=1").arrays["starts"]
    np.testing.assert_allclose(found[0, :, :, 3], [[0.2, -0.1], [50, 300]])
    np.testing.assert_allclose(found[1, 1, :, 3], [80, 90])
    assert found[2, 1, 0, 3] > 100


def test_surveys_on_a_hill_give_the_depth_of_a_known_contact(cli, database):
    """Two gravity surveys with their own stations and levels, and a magnetic one in the air."""
    edges, tops = np.arange(0, 2001, 250.0), -np.array([200, 180, 120, 90, 100, 160, 220, 240.0])
    prisms = np.c_[edges[:-1], edges[1:], np.full(8, -1000.0), tops]
    for name, count, level in (("a.csv", 61, 5.0), ("b.csv", 47, -3.0)):
        x = np.linspace(0, 2000, count)
        z = 40 * np.sin(x / 2000 * np.pi)
        write_survey(name, x, z, level + 0.3 * prism_gravity(prisms, np.c_[x, z]).sum(axis=0))
    magnetic = 0.02 * prism_magnetics(prisms, np.c_[x, z + 50], (65, 10, 52_000)).sum(axis=0)
    write_survey("m.csv", x, z + 50, magnetic)
    known = "data.file=a.csv grid.x=[0,2000] grid.cell=250 blocks.layers=1 blocks.density=0.3"
    common = ["run", *known.split(), "blocks.bottom=1000", "noise.level=0.0005", "report=false"]

    cli(*common, SEVERAL, "maps=[{file:b.csv}]")
    blocks = database.table("last", "blocks")
    np.testing.assert_allclose(blocks["ground"] - blocks["depth"], tops, atol=3)

    field = ["magnetics.inclination=65", "magnetics.declination=10", "magnetics.strength=52000"]
    magnetics = ["magnetics.data.file=m.csv", "magnetics.noise=0.01", "blocks.susceptibility=0.02"]
    cli(*common, JOINT, *magnetics, *field)
    blocks = database.table("last", "blocks")
    np.testing.assert_allclose(blocks["ground"] - blocks["magnetic_depth"], tops, atol=1)

    # Depth trades against susceptibility, so here the top is told, as a well would tell it.
    flat = np.c_[edges[:-1], edges[1:], np.full(8, -1000.0), np.full(8, -150.0)]
    jumps = np.array([1, 2, 3, 2.5, 1, 0.5, 1.5, 2]) / 100
    write_survey(
        "m.csv", x, 0 * x, jumps @ prism_magnetics(flat, np.c_[x, 0 * x], (65, 10, 52_000))
    )
    write_survey("a.csv", x, 0 * x, 0.3 * prism_gravity(flat, np.c_[x, 0 * x]).sum(axis=0))
    cli(*common, JOINT, *magnetics[:2], *field, "blocks.depth=[149,151]")
    np.testing.assert_allclose(database.table("last", "blocks")["susceptibility"], jumps, atol=5e-4)
    assert "inclination" in cli(*common, JOINT, "magnetics.data.file=m.csv", code=2).err


def test_a_basement_of_known_density_goes_on_beyond_its_survey(cli, database):
    x, edges = np.linspace(0, 8000, 65), np.arange(1750, 6251, 500.0)
    relief = np.array([50, 120, 200, 260, 300, 260, 200, 120, 50.0])
    fill = np.c_[edges[:-1], edges[1:], -200 - relief, np.full(9, -200.0)]
    write_survey("basin.csv", x, 0 * x, -0.4 * prism_gravity(fill, np.c_[x, 0 * x]).sum(axis=0))
    keys = "data.file=basin.csv blocks.layers=1 blocks.density=0.4 noise.level=0.01 report=false"
    cli("run", SEVERAL, *keys.split())
    assert database.metrics("last").loc[0, "reached"]
    depths = database.table("last", "blocks")["depth"].to_numpy()
    np.testing.assert_allclose(depths - depths[0], np.pad(relief, 4), atol=30)


def test_a_misfit_above_the_noise_is_a_warning():
    result = trial(SEVERAL, PROFILE, "blocks.density=0.001", "descent.iterations=5")
    assert not result.metrics["reached"]
    assert [note.level for note in result.notes if "times its noise" in note.text] == ["warning"]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (f"{SEVERAL} blocks.density=300", "kg/m³"),
        (f"{SEVERAL} blocks.depth=[-10,300]", "counts down"),
        (f"{SEVERAL} blocks.depth=[200,300]", "no room"),
        (f"{SEVERAL} blocks.depth=[10,300] blocks.bottom=200", "bottom"),
        (f"{SEVERAL} starts=[{{depth:[100]}}]", "starts.0.depth"),
        (f"{SEVERAL} starts=[{{depth:[200,100]}}]", "top down"),
        (f"{SEVERAL} starts=[{{depth:[100,9000]}}]", "blocks.depth"),
        (f"{SEVERAL} starts=[{{density:[0.1,3]}}]", "blocks.density"),
        (f"{SEVERAL} truth.depth=[100,9000]", "truth.depth"),
        (f"{SEVERAL} maps=[{{file:b.csv}}]", "data.file"),
        (f"{SEVERAL} grid.x=[50000,60000]", "away from the stations"),
        (f"{SEVERAL} grid.cell=0.01", "would fit"),
        (f"{SEVERAL} {PROFILE} grid.y=[0,10]", "grid.y"),
        (f"{SEVERAL} noise.kind=pink", "noise.kind"),
        (f"{PARTS} {PROFILE} parts.count=20", "too few"),
        (f"{JOINT} data.file=a.csv", "magnetics.data.file"),
        (f"{JOINT} start.susceptibility=[0.1]", "start.susceptibility"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, database, words, named):
    assert named in cli("run", *words.split(), code=2).err
    assert not database.runs()


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (f"{PARTS} survey.spacing=400 blocks.layers=1", "is not accuracy"),
        (f"{JOINT} {PROFILE} style.language=ru", "не точность"),
    ],
)
def test_the_report_compares_the_errors_and_warns(cli, database, workdir, words, warning):
    cli("run", *words.split(), "trials=3", "style.formats=[png]", "style.width=single")
    folder = workdir / "reports" / "run-1"
    assert warning in (folder / "index.html").read_text("utf-8")
    row = pd.read_csv(folder / "errors.csv", index_col="error").loc["density_error"]
    assert row["solution"] == pytest.approx(database.metrics("last")["density_error"].mean())
    assert row["difference"] == pytest.approx(row["solution"] - row["baseline"])


def test_a_field_profile_needs_no_settings(cli, database, shared):
    path = shared / "data" / "field" / "weardale_residual_bouguer.xg"
    cli(
        "run",
        SEVERAL,
        f"data.file={path}",
        "data.length_unit=km",
        "noise.level=0.3",
        "report=false",
    )
    result = database.result("last", 0)
    assert np.std(result.arrays["observed"] - result.arrays["fitted"]) <= 0.3
    assert result.metrics["spread_cut"] >= 10

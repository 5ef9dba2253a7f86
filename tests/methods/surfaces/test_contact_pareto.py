import numpy as np
import pytest
from scipy.stats import chi2

from gravexp.errors import InputError
from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.method import Trial
from gravexp.methods.surfaces.bumps.solve import set_up
from gravexp.methods.surfaces.site import prepare_site
from gravexp.methods.surfaces.trial import METHOD
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.rough_rock import rough_field

X = np.linspace(0, 10_000, 31)
FLOOR = ([2000, 4000, 6500, 8000], [0, 700, 900, 0])
FROM_FILE = ("data.file=basin.csv", "surface.density=-0.4", "band.draws=12")
BUMPS, SHORT = (*FROM_FILE, "prior=bumps"), (*FROM_FILE, "band.sweeps=50")
QUICK = ("search.runs=60", "band.draws=8")


def basin_file(regional=0.0, ground=0.0, error=None):
    """A polygonal basin, which no sum of bumps draws exactly, with 0.1 mGal of noise."""
    middles = np.arange(2010, 8000, 20.0)
    strips = np.column_stack([middles - 10, middles + 10, -np.interp(middles, *FLOOR), 0 * middles])
    field = -0.4 * prism_gravity(strips, np.column_stack([X, 0 * X])).sum(axis=0)
    values = field + regional + np.random.default_rng(0).normal(0, 0.1, len(X))
    columns = {"x": X, "elevation": ground + 0 * X, "gravity": values}
    columns |= {"error": error + 0 * X} if error else {}
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def trial_of(*overrides, experiment="contact_pareto", file=None, **values):
    choice = f"experiment={experiment}" if experiment else "method=contact_pareto"
    [run] = compose_runs([choice, *overrides], values)
    stored = METHOD.settings.model_validate(run.settings.model_dump(mode="json"))
    return Trial(stored, 0, {"basin.csv": file or basin_file()})


def run(*overrides, **options):
    return METHOD.run(trial_of(*overrides, **options))


def warnings_of(result):
    return " ".join(note.text for note in result.notes if note.level == "warning")


@pytest.mark.parametrize("experiment", ["contact_pareto", "contact_second_test"])
def test_the_papers_tests_reach_the_noise_and_the_relief(experiment):
    result = run("band.draws=0", experiment=experiment)
    arrays = result.arrays
    assert np.sqrt(np.mean((arrays["observed"] - arrays["fitted"]) ** 2)) < 0.11
    x, y = np.meshgrid(arrays["column_x"] / 1e3, arrays["column_y"] / 1e3, indexing="ij")
    bumps = [
        (-1, 2, 5),
        (0, -1, 6),
        (0, 0, 3),
        (1, 1, 2),
        (2, 0, 3),
        (3, 1, 3),
        (3, 2, 5),
        (3, 3, 3),
    ]
    rise = sum(100 * q / (1 + 0.2 * (x - a) ** 2 + 0.2 * (y - b) ** 2) ** 2 for a, b, q in bumps)
    truth = np.maximum(1000 - rise, 0).ravel()
    assert np.abs(arrays["depth_knee"][0] - truth).max() < 0.1 * np.ptp(truth)
    assert result.metrics["membership"] > 0.95


def test_disagreeing_priors_give_a_real_trade_off():
    result = run("band.draws=0", experiment="contact_tradeoff")
    arrays, front = result.arrays, result.arrays["front"]
    misfit, membership = arrays["population_misfit"][front], arrays["population_membership"][front]
    assert (np.diff(misfit) > 0).all()
    assert (np.diff(membership) > 0).all()
    assert misfit[0] < 0.13 < result.metrics["misfit"] < misfit[-1]
    assert membership[0] < 0.3 < result.metrics["membership"] < membership[-1] == 1
    assert "disagree" in warnings_of(result)
    assert all(arrays["population_admissible"][pick.candidate] for pick in result.picks[1:])


def test_the_published_search_alone_is_kept_when_nothing_fits():
    result = run("refinement.enabled=false", "search.runs=90")
    assert result.metrics["forward_runs"] == len(result.arrays["population_parameters"]) == 90
    assert np.bincount(result.arrays["population_stage"]).tolist() == [60, 30]
    assert [pick.criterion for pick in result.picks] == ["knee"]
    assert "refinement.enabled=true" in warnings_of(result)


@pytest.mark.parametrize(
    ("regional", "overrides", "background"),
    [
        (0, (), "none"),
        (25, (), "constant"),
        (X / 3000 - 9, ("background=linear",), "linear"),
        (-X / 2000, (), "linear"),
    ],
)
def test_a_basin_file_gives_a_depth_curve_with_a_band(regional, overrides, background):
    result = run(*SHORT, "noise.level=0.1", *overrides, file=basin_file(regional, ground=350))
    arrays, truth = result.arrays, np.interp(result.arrays["column_x"], *FLOOR)
    low, median, high = (arrays[f"depth_{part}"][0] for part in ("low", "median", "high"))
    assert result.tables["setup"][0]["background"] == background
    assert np.sqrt(np.mean((median - truth) ** 2)) < 0.07 * 900
    assert np.mean((low <= truth) & (truth <= high), where=truth > 0) > 0.85
    assert np.median(arrays["background"] - regional) == pytest.approx(0, abs=0.7)
    assert result.metrics["tolerance"] == pytest.approx(0.1 * np.sqrt(chi2.ppf(0.999, 31) / 31))


@pytest.mark.parametrize("model", [BUMPS, SHORT])
@pytest.mark.parametrize("error", [None, 0.002])
def test_missing_or_unreachable_errors_give_way_to_the_best_fit(model, error):
    result = run(*model, file=basin_file(error=error))
    assert result.metrics["noise"] == pytest.approx(0.1, rel=0.5)
    assert result.metrics["draws"] >= 6
    assert any("derived from the best fit" in note.text for note in result.notes)


def test_the_criteria_match_overlaps_worked_out_from_the_depths():
    trial = trial_of(*BUMPS, "tolerance.max=0.5", "criteria.names=[wald]")
    site = prepare_site(trial.settings, trial.files, trial.rng("noise"))
    result, model = METHOD.run(trial), set_up(trial.settings, site).problem.model
    arrays, (_, laplace, wald) = result.arrays, result.picks
    front = arrays["front"][arrays["population_admissible"][arrays["front"]]]
    rows = np.concatenate([arrays["draws"], front])
    depths = np.array([model.depths(values)[0] for values in arrays["population_parameters"][rows]])
    iou = np.minimum(depths[:, None], depths).sum(2) / np.maximum(depths[:, None], depths).sum(2)
    assert laplace.score == pytest.approx(iou[:, : len(arrays["draws"])].mean(1).max(), abs=1e-3)
    assert wald.score == pytest.approx(iou.min(axis=1).max(), abs=1e-3)
    assert np.abs(arrays["observed"] - arrays["fitted"]).max() == result.metrics["misfit"]


def test_two_surfaces_are_recovered_in_order():
    upper = {"centres": [3000], "truth": {"amplitude": [-500], "width": 1500}}
    lower = {"centres": [7000], "truth": {"level": 2000, "amplitude": [900], "width": 2000}}
    priors = {"amplitude": "interval(-1500, 1500)", "width": "bell(2000, 800)"}
    result = run(
        *QUICK,
        survey={"x": [0, 10_000], "spacing": 250},
        noise={"level": 0.02, "kind": "correlated"},
        experiment=None,
        surfaces=[
            upper | priors | {"density": -0.4, "decay": {"length": 2000, "law": "hyperbolic"}},
            lower | priors | {"density": 0.3, "level": "triangle(1000, 2000, 3000)"},
        ],
    )
    assert [row["kind"] for row in result.tables["surfaces"]] == ["basin", "contact"]
    assert result.metrics["relief_error"] < 0.1
    assert (np.diff(result.arrays["depth_knee"], axis=0) >= 0).all()


def test_a_rough_host_is_not_taken_for_relief():
    host = 0.9 * rough_field("overburden", np.c_[X, 0 * X], np.random.default_rng(1))
    held = {}
    for kind in ("auto", "uniform"):
        keys = (*SHORT, "noise.level=0.1", "tolerance.rms=5", f"host={kind}")
        arrays = run(*keys, file=basin_file(host)).arrays
        truth = np.interp(arrays["column_x"], *FLOOR)
        inside = (arrays["depth_low"][0] <= truth) & (truth <= arrays["depth_high"][0])
        held[kind] = inside[truth > 0].mean()
        assert arrays["host"].any() == (kind == "auto")
    assert held["uniform"] < 0.6 < 0.85 < held["auto"]


def test_wells_hold_the_floor_and_one_that_cannot_be_met_is_named():
    wells = [{"x": 4000, "depth": 800}, {"x": 6500, "deeper_than": 1000}]
    wells += [{"x": 9000, "depth": 0}, {"x": 9001, "depth": 400, "error": 50, "name": "B"}]
    result = run(*SHORT, "noise.level=0.1", **{"surface.wells": wells})
    met, short, outcrop, _ = result.tables["wells"]
    assert 775 < met["low"] < met["high"] < 825
    assert short["low"] > 975
    assert outcrop["high"] < 4
    column = np.abs(result.arrays["column_x"] - 4000).argmin()
    assert result.arrays["depth_median"][0, column] == pytest.approx(met["median"])
    assert [text[:6] for text in warnings_of(result).split(". ") if "Well" in text] == ["Well B"]


def test_a_table_of_factors_scales_the_contrast():
    keys = (*SHORT, "noise.level=0.1", "surface.density=-0.8")
    arrays = run(*keys, "surface.depth_factors=[[0,0.5],[2000,0.5],[3000,0.1]]").arrays
    errors = arrays["depth_median"][0] - np.interp(arrays["column_x"], *FLOOR)
    assert np.sqrt(np.mean(errors**2)) < 0.05 * 900


@pytest.mark.parametrize("known", [{"level": 950}, {"wells": [{"x": 0, "y": 0, "depth": 975}]}])
def test_a_buried_contact_under_a_map_is_drawn_once_its_level_is_known(known):
    truth = {"centres": [[3000, 3000]], "level": 1000, "amplitude": [600], "width": 2200}
    result = run(
        "band.sweeps=50",
        "grid.cell=600",
        "noise.level=0.03",
        experiment=None,
        survey={"x": [0, 6000], "y": [0, 6000], "spacing": 600},
        surface={"density": 0.3, "truth": truth} | known,
    )
    assert result.metrics["relief_error"] < 0.1
    assert result.metrics["band_coverage"] > 0.85


def test_the_floor_of_the_synthetic_basin_has_no_false_ridge():
    arrays = run("band.sweeps=150", experiment="contact_basin").arrays
    x, median = arrays["column_x"], arrays["depth_median"][0]
    floor = median[np.abs(x - 12_500) < 1500]
    hull = np.minimum(np.maximum.accumulate(floor), np.maximum.accumulate(floor[::-1])[::-1])
    assert (hull - floor).max() < 0.04 * floor.max()


def test_a_config_of_the_first_revision_keeps_its_bumps():
    stored = trial_of(*FROM_FILE).settings.model_dump(mode="json", exclude={"prior", "host"})
    assert METHOD.settings.model_validate(METHOD.settings.upgrade(stored, 1)).uses_bumps
    assert not METHOD.settings.model_validate(METHOD.settings.upgrade(stored, 2)).uses_bumps


def test_the_papers_example_gives_way_to_a_file():
    settings = trial_of(*FROM_FILE).settings
    assert (settings.noise.level, settings.surface.centres, settings.surface.level) == (None,) * 3
    assert trial_of("surface.level=bell(900,50)").settings.surface.amplitude == "interval(0, 1000)"


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (("data.file=basin.csv",), "surface.density: give the contrast"),
        (("surface.density=400",), "if kg/m³ is meant"),
        (("surface.level=triangle(3,2,1)",), "surface.level: the numbers in triangle"),
        (("surface.level=not bell(0,1)",), "surface.level: this prior allows values without"),
        (("surface.width=0",), "surface.width: a width must be above zero"),
        (("surface.amplitude=[1,2]",), "one for each of the 8 bumps"),
        (("surface.truth.amplitude=[1]",), "needs as many centres"),
        (("survey.y=null",), "the survey is a profile"),
        (("grid.cell=1",), "grid.cell: columns of 1 m are too many"),
        (("tolerance.lower=5",), "tolerance.lower must be below"),
        (("criteria.names=[best]",), "criteria.names"),
        ((*FROM_FILE, "surface.centres=[1e6]"), "far from the survey"),
        ((*FROM_FILE, "surface.density=0.4", "surface.kind=basin"), "Change its sign"),
        ((*FROM_FILE, "surface.decay.length=100"), "fades so fast"),
        ((*FROM_FILE, "surface.depth_factors=[[9,1],[5,1]]"), "must rise"),
        ((*FROM_FILE, "surface.depth_factors=[[0,1]]", "surface.decay.length=9"), "drops the"),
        ((*FROM_FILE, "surface.wells=[{x:5}]"), "give depth"),
        ((*FROM_FILE, "surface.wells=[{x:5,y:5,depth:9}]"), "give x alone"),
        ((*FROM_FILE, "surface.wells=[{x:50000,depth:9}]"), "outside the survey"),
        ((*FROM_FILE, "surface.wells=[{x:5,depth:9}]", "surface.bumps=9"), "leave out one"),
        ((*FROM_FILE, "surface.level=not interval(5,6)"), "finite range"),
    ],
)
def test_bad_input_is_refused_before_the_search(overrides, message):
    with pytest.raises(InputError, match=message):
        METHOD.check(trial_of(*overrides))

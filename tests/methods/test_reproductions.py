import numpy as np
import pandas as pd
import pytest

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.method import Trial, load_method
from gravexp.methods.criteria_study import page as criteria_study
from gravexp.methods.intrusion import page as intrusion
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.grid import Grid
from gravexp.report.context import Context
from gravexp.report.page import Plot, Table
from tests.bodies.problems import is_well_shaped

CRITERIA = ["laplace", "wald", "savage", "hurwicz"]
QUICK = ["workers=1", "report=false", "solver.starts=10", "solver.samples=40"]


def run_trials(name, numbers, *overrides):
    settings = compose_runs([f"experiment={name}", *overrides])[0].settings
    return [load_method(name).run(Trial(settings, number)) for number in numbers]


def masks_of(result):
    return np.unpackbits(result.supports.bits[:, 0], axis=1, count=220, bitorder="little") > 0


def test_truths_are_distinct_siblings_of_the_parent_and_join_their_ensembles():
    results = run_trials("criteria_study", range(4))
    grid, stations = Grid.from_array(results[0].arrays["grid"]), results[0].arrays["stations"]
    parent = 0.2 * prism_gravity(np.array([[2000, 3000, -1300, -800]]), stations)[0]
    assert len({result.arrays["truth"].tobytes() for result in results}) == 4
    for result in results:
        truth, masks = result.arrays["truth"] > 0, masks_of(result)
        field = 0.2 * prism_gravity(grid.bounds()[truth], stations).sum(axis=0)
        assert truth.sum() * grid.cell_measure == 0.5e6
        assert is_well_shaped(truth.reshape(grid.shape), 2)
        assert np.sqrt(np.mean((field - parent) ** 2)) <= 0.03 * parent.max()
        assert len(np.unique(masks, axis=0)) == len(masks) >= 190
        assert (masks == truth).all(axis=1).sum() == 1
        assert np.ptp(result.supports.weight) < 1e-15


def test_the_actual_overlap_is_that_of_a_pick_made_without_the_truth():
    (result,) = run_trials("criteria_study", [0], *QUICK)
    masks, truth = masks_of(result).astype(int), result.arrays["truth"]
    others = (masks != truth).any(axis=1)
    shared = masks[others] @ masks[others].T
    best = np.lexsort([result.supports.misfit[others], -shared.min(axis=1)])[0]
    wald = next(pick for pick in result.picks if pick.criterion == "wald")
    assert wald.score == (masks @ masks.T).min(axis=1).max() * 1e4
    assert wald.metrics["reliable"] == masks[others][best] @ truth * 1e4


def test_with_the_sampler_claims_refer_to_the_right_supports():
    (result,) = run_trials("criteria_study", [0], "solver=sampler", "solver.samples=200")
    masks, weights = masks_of(result).astype(int), result.supports.weight
    assert weights[(masks == result.arrays["truth"]).all(axis=1)] > 0
    for pick in result.picks:
        claimed = weights @ masks @ masks[pick.candidate] * 1e4
        assert pick.metrics["claimed_overlap"] == pytest.approx(claimed)


def test_other_noise_meets_the_same_truth_and_an_inadmissible_one_stays_out():
    (usual,) = run_trials("criteria_study", [1], *QUICK)
    (strict,) = run_trials("criteria_study", [1], *QUICK, "noise=gaussian", "tolerance.rms=0.001")
    np.testing.assert_array_equal(usual.arrays["truth"], strict.arrays["truth"])
    assert strict.supports is None


def test_the_study_reports_its_tables_in_square_kilometres(cli, database):
    cli("run", "experiment=criteria_study", "trials=3", *QUICK)
    page = criteria_study.build_page(Context(database, database.run("last")))
    tables = {table.name: table for table in page.blocks(Table)}
    stats = tables["criteria_stats"].data.set_index("criterion")
    cross = tables["criteria_cross"].data.set_index("judged_by")
    scores = database.picks("last").groupby("criterion").score.agg(["min", "max", "mean", "std"])
    pd.testing.assert_frame_equal(stats, scores.loc[CRITERIA] / 1e6)
    np.testing.assert_allclose(np.diag(cross), stats["mean"])
    assert cross.loc["savage"].min() == pytest.approx(cross.loc["savage", "savage"])
    assert cross.loc["laplace"].max() == pytest.approx(cross.loc["laplace", "laplace"])
    assert tables["criteria_stats"].frame["mean"][0].endswith("(0.400)")
    assert len(list(page.blocks(Plot))) == 5


@pytest.mark.parametrize("name", ["criteria_study", "intrusion"])
def test_a_run_with_nothing_admissible_still_has_a_page(cli, database, name):
    cli("run", f"experiment={name}", "trials=1", "tolerance.rms=0.0001", *QUICK)
    module = {"criteria_study": criteria_study, "intrusion": intrusion}[name]
    assert "no " in module.build_page(Context(database, database.run("last"))).finding.lower()


def test_the_intrusion_has_the_papers_facts_and_every_case_finds_supports(cli, database):
    cli("run", "experiment=intrusion", "workers=1", "report=false", "solver.starts=60")
    page = intrusion.build_page(Context(database, database.run("last")))
    ours = next(page.blocks(Table)).data.set_index(["case", "quantity"])["ours"]
    assert ours["noisy", "peak"] == pytest.approx(0.82, abs=0.005)
    assert ours["noisy", "noise_peak"] == pytest.approx(0.051)
    assert 0 < ours["noisy", "guaranteed_share"] < 1
    assert database.metrics("last").tolerance.tolist() == [0.05, 0.01, 0.004, 0.005, 0.007, 0.01]
    assert database.metrics("last").cells.tolist() == [680, 170, 680, 680, 680, 680]
    assert ours[:, "supports"].min() > 0
    assert len(list(page.blocks(Plot))) == 6


def test_noise_and_tolerance_overrides_reach_only_the_noisy_case():
    overrides = "noise=uniform", "noise.level=0.01", "tolerance.factor=2", *QUICK
    noisy, exact = run_trials("intrusion", [0, 5], *overrides)
    assert noisy.metrics["tolerance"] == pytest.approx(0.02)
    assert noisy.metrics["noise_peak"] < 0.01 * np.sqrt(3)
    assert (exact.metrics["tolerance"], exact.metrics["noise_peak"]) == (0.01, 0)


def test_a_map_is_refused_with_a_remedy(cli):
    refusal = cli("run", "experiment=criteria_study", "survey.y=[0,900]", code=2)
    assert "experiment=synthetic" in refusal.err

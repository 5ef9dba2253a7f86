"""Comparisons of made-up runs, in which the right answer is planted."""

import html

import numpy as np
import pandas as pd
import pytest

from gravexp.errors import InputError
from gravexp.report.comparison.analysis import analyse
from gravexp.report.comparison.build import compare_runs
from gravexp.report.comparison.caveats import caveats
from gravexp.report.comparison.findings import findings
from gravexp.report.comparison.page.build import comparison_page
from gravexp.report.comparison.study import load_study
from gravexp.report.page import Plot
from gravexp.store.records import NewRun, Pick, TrialResult

TRIALS = 12
QUICK = {"formats": ["svg"]}
SKILL = {"laplace": 0.10, "wald": 0.0, "least_misfit": 0.0}


def planted(trial, solver="montage", noise=0.01, seed=0, skill=SKILL):
    """The sampler gains 0.2, noise costs twice its level, and Laplace gains 0.1."""
    hardness = np.random.default_rng([seed, trial]).uniform(0.3, 0.6)
    base = hardness + 0.2 * (solver == "sampler") - 2 * noise
    jitter = np.random.default_rng([seed, trial, int(noise * 100), ord(solver[0])])
    picks = [
        Pick(name, 0, 0, metrics={"iou": base + gain + jitter.normal(0, 0.005)})
        for name, gain in skill.items()
    ]
    return TrialResult({"best_misfit": noise}, picks=picks, pairing=f"{seed} {trial} {noise}")


def add_runs(database, *configs, trials=TRIALS, make=planted):
    runs = database.create_runs([NewRun("bodies", config, trials) for config in configs])
    for run in runs:
        for trial in range(trials):
            database.write_trial(run, trial, make(trial, **run.config))
    return database.runs(runs[0].sweep_id)


def words(database, runs, metric=None):
    analysis = analyse(load_study(database, runs), metric)
    return " ".join(findings(analysis) + caveats(analysis))


def test_a_sweep_finds_what_was_planted(database):
    grid = [{"solver": s, "noise": n} for s in ("montage", "sampler") for n in (0.1, 0.01)]
    page, said = compare_runs(database, add_runs(database, *grid), style=QUICK)

    assert page.parent.name == "sweep-1"
    assert "best with solver=sampler" in said[0]
    assert f"more than chance (ahead in 100% of {TRIALS} paired trials" in said[0]
    assert "best with noise=0.01" in said[1]
    assert "Laplace comes closest to the truth" in said[2]
    assert "beaten by 1 of 2 criteria: Laplace. It loses in every setting." in said[3]
    assert said[4].startswith("With solver=montage the best criterion is Laplace")
    assert len(said) == 5
    assert all(text in html.unescape(page.read_text()) for text in said)

    solvers = pd.read_csv(page.parent / "pairs_solver.csv")
    assert list(solvers["within"]) == ["all", "noise=0.1", "noise=0.01"]
    assert solvers["difference"].to_numpy() == pytest.approx(0.2, abs=0.01)
    assert solvers["paired"].all()
    assert pd.read_csv(page.parent / "pairs_noise.csv")["paired"].all()
    criteria = pd.read_csv(page.parent / "criteria.csv", index_col="criterion")
    assert (criteria.loc["laplace", "rank"], criteria.loc["laplace", "trials"]) == (1, TRIALS)
    assert (page.parent / "figures" / "criteria_by_noise.svg").exists()


def test_any_method_is_compared_and_its_values_stay_text(database, tmp_path):
    def result(trial, label):
        return TrialResult({"roughness": len(label) + trial, "broken": np.inf})

    runs = add_runs(database, {"label": "<b>$x$"}, {"label": "=1+1"}, trials=1, make=result)
    page, said = compare_runs(database, runs, tmp_path / "out", QUICK | {"language": "ru"})
    assert "«roughness»: наибольшее среднее даёт label=<b>$x$ (6)" in said[0]
    assert "По одному опыту" in said[0]
    assert "<b>$x$" not in page.read_text()
    assert "'=1+1" in (page.parent / "runs.csv").read_text()


def test_runs_on_other_seeds_are_unpaired(database):
    runs = add_runs(database, {"solver": "montage", "seed": 0}, {"solver": "sampler", "seed": 1})
    said = words(database, runs)
    assert f"unpaired, {TRIALS} trials" in said
    assert "compared as unpaired samples" in said


def test_seeds_add_trials(database):
    grid = [{"solver": s, "seed": seed} for s in ("montage", "sampler") for seed in (0, 1)]
    assert "of 8 paired trials" in words(database, add_runs(database, *grid, trials=4))


def test_too_few_trials_decide_nothing(database):
    runs = add_runs(database, {"solver": "montage"}, {"solver": "sampler"}, trials=4)
    said = words(database, runs)
    assert "can confirm no gap on so few trials" in said
    assert "No criterion is shown to beat least misfit" in said


def test_trials_without_an_answer_and_unfinished_runs_are_pointed_out(database):
    runs = add_runs(database, {"solver": "montage"}, {"solver": "sampler"})
    database.write_trial(runs[0], 0, TrialResult({"converged": 0}))
    database.record_failure(runs[1], 1, "boom")
    database.close()
    said = words(database, database.runs())
    assert f"of {TRIALS - 2} paired trials" in said
    assert "have no IoU (Laplace), as when nothing is admissible (#1: 1)" in said
    assert "Run 2 has failed trials" in said
    assert "did not converge in 1 of 1" in said


def test_coupled_models_come_with_their_warning(database):
    def result(trial, coupling):
        return TrialResult({"depth_spread": 1 - coupling, "depth_error": 50 + coupling})

    runs = add_runs(database, {"coupling": 0}, {"coupling": 1}, trials=1, make=result)
    said = words(database, runs)
    assert "depth error (m) is best with coupling=0" in said
    assert "Agreement between coupled models is not accuracy" in said


def test_criteria_are_ranked_on_the_runs_that_have_them_all(database):
    runs = add_runs(database, {"skill": {"laplace": 0.3}}, {"skill": SKILL | {"wald": 0.2}})
    assert "Wald comes closest" in words(database, runs)


def test_the_curves_of_criteria_pool_only_the_runs_that_have_them_all(database):
    def result(trial, noise, whole):
        return planted(trial, noise=noise, skill=SKILL if whole else {"laplace": -0.3})

    grid = [{"noise": n, "whole": w} for n in (0.01, 0.1) for w in (False, True)]
    study = load_study(database, add_runs(database, *grid, trials=2, make=result))
    plots = {plot.name: plot for plot in comparison_page(analyse(study)).blocks(Plot)}
    lines = {line.get_label(): line for line in plots["criteria_by_noise"].figure.axes[0].lines}
    gain = lines["Laplace"].get_ydata() - lines["Least misfit"].get_ydata()
    assert gain == pytest.approx(SKILL["laplace"], abs=0.02)
    assert "criteria_by_whole" not in plots


def test_the_key_that_matters_leads_and_a_failure_to_fit_is_pointed_out(database):
    def result(trial, idle, refined):
        misfit = (0.1 if refined else 1.0) + 0.01 * trial
        return TrialResult({"best_misfit": misfit, "tolerance": 0.5}, pairing=str(trial))

    grid = [{"idle": i, "refined": r} for i in (1, 2) for r in (False, True)]
    said = words(database, add_runs(database, *grid, trials=6, make=result))
    assert said.startswith("The mean best misfit (mGal) is best with refined=true")
    assert "no model fits the data (#1: 6, #3: 6)" in said


def test_the_metric_can_be_chosen(database):
    runs = add_runs(database, {"noise": 0.2}, {"noise": 0.1}, trials=2)
    said = words(database, runs, "best_misfit")
    assert "best with noise=0.1: 0.1, against 0.2" in said
    assert "A closer fit need not be a truer model" in said
    with pytest.raises(InputError, match=r"no 'wald.io'; try wald.iou"):
        words(database, runs, "wald.io")


def test_a_lower_misfit_is_the_better_one(database):
    def result(trial, noise):
        return TrialResult({"misfit": noise})

    runs = add_runs(database, {"noise": 0.2}, {"noise": 0.1}, trials=1, make=result)
    assert "misfit (mGal) is best with noise=0.1" in words(database, runs)


def test_one_run_has_only_its_criteria_compared(database):
    page, said = compare_runs(database, add_runs(database, {}) * 2, style=QUICK)
    assert page.parent.name == "compare-1"
    assert said[0].endswith("It beats every other.")


def test_runs_with_nothing_to_compare_are_refused(database):
    [lone] = add_runs(database, {}, trials=1, make=lambda trial: TrialResult())
    with pytest.raises(InputError, match="nothing to compare"):
        compare_runs(database, [lone])
    [idle] = database.create_runs([NewRun("bodies", {}, 1)])
    with pytest.raises(InputError, match="Run 2 has no finished trial"):
        compare_runs(database, [lone, idle])


def test_the_shipped_sweep_ends_with_its_answer(cli, database):
    quick = ["trials=1", "solver.samples=50", "noise.relative=0.1", "workers=1", "style.formats=[]"]
    said = " ".join(cli("run", "experiment=which_criterion", *quick).out.split())
    assert "With solver.consensus=true the best criterion is" in said
    assert "With solver.consensus=false the best criterion is" in said
    best = pd.read_csv("reports/sweep-1/best_criteria.csv", index_col="within")
    for run in database.runs():
        iou = database.picks(run).set_index("criterion")["iou"]
        row = best.loc[f"solver.consensus={run.swept['solver.consensus']}".lower()]
        assert (row["mean"], row["least_misfit"]) == pytest.approx((iou.max(), iou["least_misfit"]))


def test_runs_of_an_earlier_revision_of_the_method_are_pointed_out(database):
    for revision in (None, 2):
        [run] = database.create_runs([NewRun("bodies", {"noise": 0.1}, 1, revision=revision)])
        database.write_trial(run, 0, planted(0))
    assert "an earlier revision of their method (#1)" in words(database, database.runs())

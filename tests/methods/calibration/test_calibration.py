import numpy as np
import pandas as pd
import pytest

SMALL = (
    "experiment=calibration",
    *("grid.cell=100", "survey.spacing=200", "noise.level=0.08", "solver.budget=200000"),
)


def test_the_sampler_is_calibrated_on_truths_from_its_prior(cli, database, workdir):
    alone = ("calibration.truths=[prior]", "calibration.beside=[]", "solver.limits=false")
    cli("run", *SMALL, *alone, "trials=50", "solver.samples=200", "style.formats=[]")
    [row] = pd.read_csv(workdir / "reports/run-1/calibration.csv").itertuples()
    assert row.trials == 50
    assert row.localization_error < 2 * row.localization_chance < 0.08
    coverage = pd.read_csv(workdir / "reports/run-1/coverage.csv")
    assert coverage["prior_sampler"].mean() > 0.84


@pytest.mark.parametrize("language", ["en", "ru"])
def test_both_solvers_are_scored_on_each_kind_of_truth(cli, database, workdir, language):
    cli("run", *SMALL, "trials=4", f"style.language={language}", "style.formats=[]")
    outcomes = database.table(1, "outcomes")
    assert outcomes["solver"].tolist() == ["sampler", "montage"] * 4
    assert outcomes["source"].tolist()[::2] == ["prior", "lens", "prior", "dike"]

    tallies = database.table(1, "reliability").query("trial == 1 and solver == 'sampler'")
    arrays, totals = database.arrays(1, 1), tallies.groupby("map").sum()
    truth = arrays["truth"].reshape(20, 8) > 0
    assert totals.loc["localization", "happened"] == truth.sum()
    assert totals.loc["localization", "expected"] == pytest.approx(arrays["localization"].sum())
    assert totals.loc["detection", "happened"] == np.logical_or.accumulate(truth[:, ::-1], 1).sum()

    bracket = pd.read_csv(workdir / "reports/run-1/bracket.csv").set_index(["truths", "solver"])
    lens = outcomes.query("source == 'lens' and solver == 'montage'").iloc[0]
    assert bracket.loc[("lens", "montage"), "iou"] == pytest.approx(lens["iou"])


@pytest.mark.parametrize(
    "options", ["ground=rough grid.cell=100", "ground=crowded survey=map grid=volume"]
)
def test_uneven_ground_is_scored_on_shapes_in_a_modelled_host(cli, database, workdir, options):
    quick = ("trials=2", "survey.spacing=200", "solver.budget=2000", "style.formats=[]")
    cli("run", "experiment=calibration", *options.split(), *quick)
    outcomes = database.table(1, "outcomes").query("solver == 'sampler'")
    assert outcomes["source"].tolist() == ["lens", "dike"]
    assert (outcomes["supports"] > 0).all()
    assert set(database.table(1, "setup")["host"]) == {"auto"}
    page = (workdir / "reports/run-1/index.html").read_text("utf-8")
    assert "what lies around the body" in page
    assert "from the prior" not in page


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("appraisal.maps=false", "scores the maps"),
        ("calibration.beside=[exhaustive]", "64 cells"),
        ("calibration.truths=[prior] host=auto", "give [shapes]"),
        ("calibration.truths=[shapes,prior] ground=rough host=uniform", "give [shapes]"),
    ],
)
def test_what_cannot_be_scored_is_refused(cli, setting, words):
    assert words in cli("run", *SMALL, *setting.split(), code=2).err

"""Sweeps that lack runs or trials are compared on what is common, and say so."""

import numpy as np
import pytest

from gravexp.report.comparison.build import compare_runs
from gravexp.store.records import TrialResult

GRID = [{"solver": s, "noise": n} for n in (1, 2, 3) for s in ("a", "b")]


def score(trial, config):
    return 100 * (config["solver"] == "b") + 10 * config["noise"] + trial


def lacking(*gone, trials=range(1000)):
    """Makes every result but those of some trials in the runs `gone`, as in `a1`."""

    def make(trial, config):
        if f"{config['solver']}{config['noise']}" in gone and trial in trials:
            return None
        return TrialResult({"score": score(trial, config)}, pairing=f"{trial} {config}")

    return make


def means(result, key):
    return result.csv(f"by_{key}").set_index("value")["mean"].to_dict()


def test_a_whole_sweep_is_paired_although_no_two_runs_have_the_same_data(sweep, compared):
    sweep(lacking(), GRID, 3)
    result = compared()
    assert result.csv("pairs_noise")["paired"].all()
    assert means(result, "noise") == {"1": 61, "2": 71, "3": 81}
    assert "unbalanced" not in result.words


def test_a_deleted_run_takes_its_setting_out_of_every_mean(database, sweep, compared):
    database.delete(sweep(lacking(), GRID, 3)[0])
    result = compared()
    assert means(result, "noise") == {"1": 111, "2": 121, "3": 131}
    assert means(result, "solver") == {"a": 26, "b": 126}
    assert "For solver=b only: the mean score is highest with noise=3" in result.words
    assert "unbalanced: some values of noise are missing with solver=a" in result.words
    assert "only this is counted. Solver: b." in result.tables["by_noise"].caption
    assert list(result.csv("pairs_noise").query("within == 'solver=a'")["difference"]) == [10]
    cells = result.csv("two_way_noise_solver").set_index(["noise", "solver"])["mean"]
    assert ("1", "a") not in cells
    assert cells["2", "a"] == 21


def test_a_trial_that_one_run_lacks_is_left_out_of_all(sweep, compared):
    sweep(lacking("a1", trials=[3]), GRID, 4)
    result = compared()
    assert means(result, "noise") == {"1": 61, "2": 71, "3": 81}
    assert set(result.csv("two_way_noise_solver")["trials"]) == {3}
    assert "compared on the trials common to all, 3 of 4" in result.words
    assert "which leaves out 1" in result.plots["by_noise"].caption
    assert set(result.csv("pairs_noise").query("within == 'solver=b'")["trials"]) == {4}


def test_a_run_that_has_barely_begun_does_not_cut_the_others_short(sweep, compared):
    sweep(lacking("b3", trials=range(1, 8)), GRID, 8)
    result = compared()
    assert set(result.csv("by_noise")["trials"]) == {8}
    assert "For solver=a only" in result.words


def test_values_are_left_out_if_no_setting_has_them_all(sweep, compared):
    sweep(lacking("a1", "b3"), GRID, 1)
    result = compared()
    assert means(result, "solver") == {"a": 20, "b": 120}
    assert means(result, "noise") == {"1": 110, "2": 120}
    assert "noise=3 has too little in common with the others" in result.words


def test_a_run_without_any_value_counts_as_missing(sweep, compared):
    def make(trial, config):
        return TrialResult({"score": np.nan if config == GRID[0] else score(trial, config)})

    sweep(make, GRID, 1)
    assert means(compared(), "noise") == {"1": 110, "2": 120, "3": 130}


def test_runs_of_the_sweep_that_never_began_are_named(database, sweep):
    runs = sweep(lacking("a2"), GRID[:3:2] + GRID[4:5], 1)
    database.close()
    page, said = compare_runs(database, runs[::2], style={"formats": ["svg"]})
    assert page.parent.name == "sweep-1"
    assert "Run 2 was interrupted. Finished trials: 0 of 1" in " ".join(said)


def test_a_seed_that_one_setting_lacks_is_left_out(sweep, compared):
    configs = [{"solver": s, "noise": 0, "seed": seed} for s, seed in ("a0", "a1", "b0")]
    sweep(lambda t, c: TrialResult({"score": score(t, c) + 50 * int(c["seed"])}), configs, 2)
    assert means(compared(), "solver") == pytest.approx({"a": 0.5, "b": 100.5})

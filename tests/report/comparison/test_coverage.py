"""Simulated studies, in which the true difference is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special

from gravexp.report.comparison.measures import measure_of
from gravexp.report.comparison.statistics import CONFIDENCE
from gravexp.report.comparison.study import load_study
from gravexp.store.records import TrialResult

STUDIES = 400
GRID = [{"noise": noise, "solver": solver} for noise in (0.02, 0.05) for solver in "ab"]
SKILL = np.array([1.2, 2.0, 0.6, 1.3])


def overlaps(rng, trials):
    """(runs, trials): bounded and skewed, and all the runs share how hard each body is."""
    hardness = rng.normal(0, 0.8, trials)
    return special.expit(SKILL[:, None] + hardness + rng.normal(0, 0.4, (len(SKILL), trials)))


@pytest.mark.parametrize(("trials", "failing"), [(3, 0), (6, 0), (20, 0.1)])
def test_paired_intervals_hold_the_true_difference_as_often_as_they_claim(
    database, sweep, trials, failing
):
    """From stored trials to the interval, with their averaging over solvers and any failures."""
    runs = sweep(lambda trial, config: TrialResult({"iou": 0.5}), GRID, trials)
    study, rng = load_study(database, runs), np.random.default_rng(trials)
    truth = overlaps(rng, 200_000).mean(axis=1) @ [0.5, 0.5, -0.5, -0.5]
    measure, held = measure_of("iou", {}), []
    for _ in range(STUDIES):
        values = overlaps(rng, trials).ravel()
        values[rng.random(len(values)) < failing] = np.nan
        drawn = replace(study, metrics=pd.DataFrame({"iou": values}, study.metrics.index))
        [duel] = drawn.judge_key(study.design.keys[0], measure).overall.duels
        _, low, high = duel.lead_of("0.02")
        held.append(duel.paired and low <= truth <= high)
    error = np.sqrt(CONFIDENCE * (1 - CONFIDENCE) / STUDIES)
    assert np.mean(held) == pytest.approx(CONFIDENCE, abs=2.5 * error)

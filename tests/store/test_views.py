"""The SQL views say what the Python API says."""

import numpy as np
import pytest

from gravexp.store.database import Database
from tests.store.samples import add_run, execute, sample_result

RESULTS = [sample_result(seed) for seed in range(3)]


@pytest.fixture
def query(target):
    with Database(target) as database:
        run = add_run(database, trials=4, name="study")
        for trial, result in enumerate(RESULTS):
            database.write_trial(run, trial, result)
        database.record_failure(run, 3, "boom")
        add_run(database)
    return lambda statement: execute(target, statement)


def spread(values):
    return [pytest.approx((len(values), min(values), np.mean(values), max(values)))]


def test_runs_and_their_settings(query):
    runs = query("SELECT name, status, trials_done, trials_failed FROM run_summary ORDER BY run_id")
    assert runs == [("study", "failed", 3, 1), (None, "interrupted", 0, 0)]
    assert dict(query("SELECT key, value FROM run_settings WHERE run_id = 1")) == {
        "seed": "0",
        "noise.level": "0.05",
        "noise.per_station": "true",
        "grid.x": "[0,100]",
        "grid.y": None,
    }


def test_a_run_whose_heart_has_stopped_is_interrupted(database, target):
    add_run(database)
    assert execute(target, "SELECT status FROM run_summary") == [("running",)]
    execute(target, "UPDATE claims SET heartbeat_at = '2020-01-01 00:00:00'")
    assert execute(target, "SELECT status FROM run_summary") == [("interrupted",)]


def test_summaries_over_trials(query):
    columns = "SELECT trials, min, mean, max FROM"
    misfits = [result.metrics["best_misfit"] for result in RESULTS]
    assert query(f"{columns} metric_summary WHERE metric = 'best_misfit'") == spread(misfits)
    ious = [result.picks[0].metrics["iou"] for result in RESULTS]
    wald = f"{columns} pick_summary WHERE criterion = 'wald' AND metric = 'iou'"
    assert query(wald) == spread(ious)
    cross = "SELECT mean FROM cross_summary WHERE judged_by = 'wald' AND chosen_by = 'laplace'"
    assert query(cross) == [(1.0,)]


def test_supports_and_tables(query):
    supports = RESULTS[2].supports
    sizes = np.unpackbits(supports.bits.reshape(5, -1), axis=1).sum(axis=1)
    assert query("SELECT supports, mean_size FROM ensemble_summary WHERE trial = 2") == [
        pytest.approx((5, supports.weight @ sizes))
    ]
    picked = "SELECT misfit, bits FROM picked_supports WHERE trial = 2 AND criterion = 'laplace'"
    assert query(picked) == [(supports.misfit[1], supports.bits[1].tobytes())]
    cells = dict(query("SELECT column_name, value FROM table_cells WHERE trial + row_index = 0"))
    assert float(cells["x"]) == RESULTS[0].tables["drilling"][0]["x"]
    assert (cells["hit"], cells["label"]) == ("true", "скважина")

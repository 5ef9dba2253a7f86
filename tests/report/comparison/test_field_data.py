"""Comparisons of runs on field data, where there is no truth to come close to."""

import pandas as pd
import pytest

from gravexp.report.comparison.analysis import analyse
from gravexp.report.comparison.build import compare_runs
from gravexp.report.comparison.page.build import comparison_page
from gravexp.report.comparison.study import load_study
from gravexp.report.page import Plot
from gravexp.store.records import NewRun, TrialResult


def add_run(database, density, misfit, file="a.csv", tolerance=0.025, source="given"):
    """Its body lies at 500 m times its density, and weighs the same whatever that is."""
    medians = [("top_depth", "m", 500 * density), ("size", "m²", 30_000 / density)]
    rows = [
        {"body": 1, "quantity": name, "unit": unit, "median": median}
        | {"low": 0.9 * median, "high": 1.2 * median}
        for name, unit, median in [*medians, ("mass", "t/m", 30_000)]
    ]
    tables = {"setup": [{"noise_source": source}]}
    tables |= {"intervals": rows} if misfit <= tolerance else {}
    config = {"density": density, "data": {"file": file}, "style": {"formats": ["svg"]}}
    [run] = database.create_runs([NewRun("bodies", config, 1)])
    metrics = {"best_misfit": misfit, "tolerance": tolerance}
    database.write_trial(run, 0, TrialResult(metrics, tables=tables, pairing=file))
    return database.run(run.id)


def test_runs_that_all_fit_are_told_apart_by_their_bodies(database):
    runs = [add_run(database, *each) for each in [(0.2, 0.0185), (0.3, 0.0186), (0.5, 0.0184)]]
    page, [said] = compare_runs(database, runs)
    assert said.startswith("All values of density fit the data equally")
    assert "0.0184 to 0.0186" in said
    assert "depth to top 100 → 150 → 250\u00a0m; section area 0.15 → 0.1 → 0.06\u00a0km²" in said
    assert not (page.parent / "pairs_density.csv").exists()
    assert "| 150 [135, 180] |" in (page.parent / "tables/intervals.md").read_text("utf-8")
    sizes = pd.read_csv(page.parent / "intervals.csv").query("quantity == 'size'")
    assert dict(sizes[["density", "median"]].to_numpy()) == {0.2: 150e3, 0.3: 100e3, 0.5: 60e3}
    plot, *_ = comparison_page(analyse(load_study(database, runs))).blocks(Plot)
    assert plot.figure.axes[0].lines[-1].get_ydata() == pytest.approx([100, 150, 250])


@pytest.mark.parametrize("poor", [{}, {"tolerance": 0.4, "source": "best_fit"}])
def test_values_that_do_not_fit_are_named(database, poor):
    runs = [add_run(database, 0.05, 0.3, **poor), *(add_run(database, d, 0.02) for d in (0.2, 0.4))]
    _, said = compare_runs(database, runs)
    assert "with density=0.2, 0.4, but not with density=0.05" in said[0]
    assert "depth to top 100 → 200" in said[0]


def test_the_closest_leads_if_nothing_fits(database):
    _, said = compare_runs(database, [add_run(database, 0.05, 0.3), add_run(database, 0.1, 0.2)])
    assert "best with density=0.1: 0.2, against 0.3" in said[0]


def test_different_surveys_are_ranked_only_on_request(database):
    runs = [add_run(database, 0.2, 0.01), add_run(database, 0.2, 0.02, "b.csv")]
    _, [said] = compare_runs(database, runs)
    assert "invert different data, so their misfits do not rank them" in said
    assert "по разным данным" in compare_runs(database, runs, style={"language": "ru"})[1][0]
    assert "best with data.file=a.csv" in compare_runs(database, runs, metric="best_misfit")[1][0]

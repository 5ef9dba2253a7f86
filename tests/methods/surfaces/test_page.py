import numpy as np
import pandas as pd
import pytest

from gravexp.report.build import run_page
from gravexp.report.context import Context
from gravexp.report.page import Plot, Table

QUICK = ("workers=1", "search.runs=60", "band.draws=8")
RELIEF = ("workers=1", "band.sweeps=30", "surface.wells=[{x:3000,deeper_than:10}]")


def test_a_basin_file_is_reported_in_russian_and_reruns_without_the_file(cli, workdir, database):
    x = np.arange(0, 12.1, 0.5)
    anomaly = -9 * np.exp(-(((x - 7) / 2.2) ** 2))
    survey = workdir / "профиль (1).csv"
    pd.DataFrame({"X, км": x, "Аномалия, мГал": anomaly}).to_csv(survey, index=False)
    keys = (f"data.file={survey}", "surface.density=-0.3", "noise.level=0.1", "style.language=ru")
    assert "basin is deepest" in cli("run", "experiment=contact_pareto", *keys, *RELIEF).out
    folder = workdir / "reports" / "run-1"
    assert "Фундамент глубже всего" in (folder / "index.html").read_text("utf-8")
    assert not (folder / "figures" / "front.png").exists()
    assert pd.read_csv(folder / "wells.csv")["low"].item() > 7
    depths = pd.read_csv(folder / "depths.csv")
    deepest = depths.loc[depths["median"].idxmax()]
    slab = 9 / (0.04194 * 0.3)
    assert deepest["x"] == pytest.approx(7000, abs=700)
    assert 0.7 * slab < deepest["low"] < deepest["median"] < deepest["high"] < 2.5 * slab
    survey.unlink()
    assert "matches" in cli("rerun", 1, "report=false").out


@pytest.mark.parametrize(
    ("overrides", "finding", "table"),
    [
        (("experiment=contact_tradeoff", "refinement.runs=900"), "disagree", "picks"),
        (
            ("experiment=contact_pareto", "refinement.enabled=false", "trials=2"),
            "No surface",
            "trials",
        ),
    ],
)
def test_the_page_of_a_map_says_what_happened(cli, database, overrides, finding, table):
    cli("run", *overrides, *QUICK, "report=false")
    page = run_page(Context(database, database.run("last")))
    assert finding in page.finding
    assert table in {each.name for each in page.blocks(Table)}
    plots = {plot.name: plot.figure for plot in page.blocks(Plot)}
    metrics = database.metrics("last").iloc[0]
    spread = {"front_spread"} if metrics["front_size"] > 1 else set()
    assert set(plots) == {"relief_1", "section", "fields", "front", "memberships"} | spread
    titles = " ".join(panel.get_title() for panel in plots["relief_1"].axes)
    assert ("Median less true" in titles) == ("band_width" in metrics)
    observed = database.arrays("last")["observed"]
    [colour_bar] = plots["fields"].axes[0].child_axes
    assert colour_bar.get_ylim() == (observed.min(), observed.max())


@pytest.mark.parametrize(("length", "stretched"), [(20_000, True), (6000, False)])
def test_only_a_thin_section_is_also_shown_stretched(cli, database, length, stretched):
    keys = [f"survey.x=[{12_500 - length // 2},{12_500 + length // 2}]", "surface.bumps=6"]
    cli("run", "experiment=contact_basin", *keys, *QUICK[:2], "band.draws=0", "report=false")
    section = next(run_page(Context(database, database.run("last"))).blocks(Plot)).figure
    assert any("stretched" in panel.get_title() for panel in section.axes) == stretched

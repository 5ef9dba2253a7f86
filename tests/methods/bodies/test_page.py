"""The page of real, small inversions: what it says, and that its figures can be read."""

import itertools
import re
from dataclasses import replace

import matplotlib.style
import numpy as np
import pytest
import yaml
from matplotlib.text import Text

from gravexp.cli import main
from gravexp.methods.bodies.page.choice import choice_section
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.report.build import run_page
from gravexp.report.context import Context
from gravexp.report.figures import RC
from gravexp.report.output.images import lay_out
from gravexp.report.output.tables import to_markdown
from gravexp.report.page import Plot, Table
from gravexp.report.style import Style
from gravexp.store.database import Database

BLOCK = {"density": 0.3, "truth": {"x": [200, 500], "depth": [100, 300]}}
SMALL = {
    "method": "bodies",
    "workers": 1,
    "report": False,
    "survey": {"x": [0, 700], "spacing": 50},
    "grid": {"x": [0, 700], "z": [-400, 0], "cell": 100},
    "noise": {"relative": 0.04},
    "body": BLOCK,
    "solver": {"kind": "montage"},
}
RUNS = {
    "exact": {
        "tolerance": {"rms": 0.15},
        "solver": {"kind": "exhaustive"},
        "mass_bounds": {"enabled": True},
    },
    "joint": {
        "survey": {"x": [0, 1200], "spacing": 50},
        "grid": {"x": [0, 1200], "z": [-400, 0], "cell": 100},
        "body": BLOCK | {"name": "_габбро $1$", "susceptibility": 0.02},
        "bodies": [{"density": -0.3, "truth": {"x": [800, 1000], "depth": [100, 300]}}],
        "magnetics": {"inclination": 60, "declination": 0, "strength": 50000},
        "priors": {"boreholes": [{"name": "№1", "x": 850, "hit": [[100, 250]], "body": "2"}]},
    },
    "volume": {
        "survey": {"x": [0, 700], "y": [0, 600], "spacing": 100},
        "grid": {"x": [0, 700], "y": [0, 600], "z": [-400, 0], "cell": 100},
        "body": {"density": 0.3, "truth": BLOCK["truth"] | {"y": [200, 400]}},
    },
    "nothing": {"tolerance": {"rms": 1e-5}},
    "trials": {"trials": 3, "appraisal": {"maps": False}},
    "hasty": {
        "grid": {"x": [0, 700], "z": [-400, 0], "cell": 25},
        "solver": {"kind": "sampler", "budget": 3000, "limits": False},
        "appraisal": {"maps": False},
    },
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bodies")
    for name, changes in RUNS.items():
        config = folder / f"{name}.yaml"
        config.write_text(yaml.safe_dump(SMALL | changes | {"name": name}))
        assert main(["run", str(config), "--db", str(folder / "results.db")]) == 0
    with Database(folder / "results.db") as database:
        yield database


@pytest.fixture(autouse=True)
def _supports_are_never_loaded(monkeypatch):
    monkeypatch.delattr("gravexp.store.reading.TrialReader.supports")


def page_of(database, name):
    return run_page(Context(database, database.run(name)))


def named(page, kind):
    return {block.name: block for block in page.blocks(kind)}


def prose(page):
    return " ".join(b for section in page.sections for b in section.blocks if isinstance(b, str))


def legend(plot):
    return [text.get_text() for text in plot.figure.legends[0].get_texts()]


def test_the_finding_gives_the_stored_answer(results):
    page, result = page_of(results, "exact"), results.result("exact", supports=False)
    assert f"exactly {result.metrics['supports']:.0f} shapes" in page.finding
    assert f"x\u00a0=\u00a0{result.tables['drilling'][0]['x']:.0f}\u00a0m" in page.finding
    assert f"with the true body it has {result.metrics['iou']:.2f}" in page.finding
    assert "| Claimed IoU | Actual IoU |" in to_markdown(named(page, Table)["picks"])
    assert "| Whole grid |" in to_markdown(named(page, Table)["mass_bounds"])


def test_intervals_are_rescaled_for_readers_only(results):
    table = named(page_of(results, "exact"), Table)["intervals"]
    assert table.data.set_index("quantity").loc["size", "truth"] == 300 * 200
    assert re.search(r"\| Section area \| km² \|.*\| 0\.06 \|\n", to_markdown(table))


def test_the_envelope_is_an_estimate_unless_enumerated(results):
    exact, found = page_of(results, "exact"), page_of(results, "volume")
    assert "Envelope" in legend(named(exact, Plot)["localization"])
    assert "Envelope (estimate)" in legend(named(found, Plot)["localization"])
    assert "are estimates" not in prose(exact)
    assert "are estimates" in prose(found)
    assert "100%" not in found.finding
    assert {"view_3d", "fit_gravity", "detection"} <= named(found, Plot).keys()


def test_a_joint_inversion_shows_both_fields_and_each_body(results):
    page = page_of(results, "joint")
    plots = named(page, Plot)
    units = [axes.get_ylabel() for axes in plots["localization"].figure.axes]
    assert {"Anomaly (mGal)", "Anomaly (nT)"} <= set(units)
    titles = [axes.get_title() for axes in plots["localization_by_body"].figure.axes]
    assert titles == ["(a) _габбро $1$", "(b) Body 2"]
    assert "Borehole: hit" in legend(plots["localization"])


def test_with_nothing_admissible_the_best_fit_is_shown(results):
    page = page_of(results, "nothing")
    best = results.metrics("nothing")["best_misfit"].item()
    assert page.finding.startswith(f"Nothing is admissible: the best misfit reached is {best:.3g}")
    assert list(named(page, Plot)) == ["fit"]


def test_a_sampler_that_has_not_converged_is_said_to_have_not(results):
    assert "has not converged" in page_of(results, "hasty").finding


def test_several_trials_are_summed_up_first(results):
    page = page_of(results, "trials")
    mean = results.metrics("trials")["iou"].mean()
    assert (
        f"in 3 of 3 trials. The Laplace pick overlaps the true body with a mean IoU of {mean:.2f}"
        in page.finding
    )
    assert named(page, Table)["trials"].frame["trial"].tolist() == [0, 1, 2]


def drawn_texts(figure, monkeypatch):
    """Each text that a real draw puts on the figure, with its box."""
    drawn, draw = [], Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn.append((text.get_text(), text.get_window_extent(renderer).padded(-1)))

    lay_out(figure)
    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", record)
        figure.draw_without_rendering()
    return drawn


@pytest.mark.parametrize(
    ("name", "style"),
    [
        ("joint", Style("ru", "single")),
        ("volume", Style("ru", "double")),
        ("trials", Style("en", "single")),
    ],
)
def test_labels_are_on_the_page_apart_and_in_its_language(results, monkeypatch, name, style):
    with style.applied(), matplotlib.style.context(RC):
        page = page_of(results, name)
        figures = {plot.name: drawn_texts(plot.figure, monkeypatch) for plot in page.blocks(Plot)}
        words = [page.finding, prose(page), *map(to_markdown, page.blocks(Table))]
    for plot in page.blocks(Plot):
        texts, sheet = figures[plot.name], plot.figure.bbox
        assert [t for t, box in texts if not all(sheet.contains(*p) for p in box.corners())] == []
        pairs = itertools.combinations(texts, 2)
        if plot.name != "view_3d":  # the box around a slanted label is mostly empty
            assert [(plot.name, a, b) for (a, p), (b, q) in pairs if p.overlaps(q)] == []
        words += [plot.caption, *(text for text, _ in texts)]
    if style.language == "ru":
        assert set(re.findall("[A-Za-z]{2,}", " ".join(words))) <= {"IoU", "solver", "sampler"}


def test_the_preference_section_passes_through_the_ranked_cells(results):
    result = results.result("volume", supports=False)
    ranks = np.zeros((7, 6, 4), np.int16)
    ranks[3, 5, 2] = 1  # far from the body, at y = 550 m
    inversion = Inversion(replace(result, arrays=result.arrays | {"preference": ranks.ravel()}))
    assert "y = 550" in choice_section(inversion).blocks[-1].caption

"""The tables and figures that go into a paper."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

from gravexp.errors import InputError
from gravexp.report.comparison.build import compare_runs
from gravexp.report.comparison.page.ranks import cliques
from gravexp.report.output.latex import to_latex
from gravexp.report.output.tables import to_csv, to_markdown
from gravexp.report.style import Style
from gravexp.report.vocabulary import read_catalogues
from gravexp.store.records import TrialResult

NOISES = (0.1, 0.2, 0.1 + 0.2)
GRID = [{"solver": s, "noise.relative": n} for n in NOISES for s in ("montage", "sampler")]
TRIALS = 4


def iou(trial, config):
    """Montage is the better at the least noise only."""
    noise, sampler = config["noise.relative"], config["solver"] == "sampler"
    return 0.7 - noise + 0.03 * trial + sampler * (noise - 0.15 + 0.01 * trial**2 - 0.035)


def result(trial, config):
    metrics = {"iou": iou(trial, config), "size": 1e4 * (1 + trial)}
    return TrialResult(metrics, arrays={"stations": np.zeros((3, 2))})


@pytest.fixture
def runs(sweep):
    return sweep(result, GRID, TRIALS)


def test_the_two_way_table_has_means_intervals_and_the_best_in_bold(runs, compared):
    table = compared().tables["two_way_noise_relative_solver"]
    for config, cell in zip(GRID, table.data.itertuples(), strict=True):
        values = [iou(trial, config) for trial in range(TRIALS)]
        low, high = stats.ttest_1samp(values, 0).confidence_interval()
        assert (cell.mean, cell.low, cell.high) == pytest.approx((np.mean(values), low, high))
    assert list(table.data.query("best")["solver"]) == ["montage", "sampler", "sampler"]
    assert "\n0.3,sampler,4," in to_csv(table)
    heading, _, first, *_ = to_markdown(table).splitlines()[2:]
    assert heading == "| Noise (fraction of peak anomaly) | Montage | Sampler | Sampler − Montage |"
    assert first == (
        "| 0.1 | **0.645** [0.583, 0.707] | 0.595 [0.470, 0.720] | −0.050 [−0.114, 0.014] |"
    )


def test_each_curve_fits_a_column_and_has_words_units_and_bars_apart(runs, compared):
    plots = compared().plots
    for plot in plots.values():
        assert plot.figure.get_figwidth() == pytest.approx(90 / 25.4)
    [panel] = plots["by_noise_relative_size"].figure.axes
    assert panel.get_ylabel() == "Size of the body (m²)"
    assert panel.get_xlabel() == "Noise (fraction of peak anomaly)"
    bars = [segment[0, 0] for bars in panel.collections for segment in bars.get_segments()]
    assert len(bars) == len(GRID)
    assert np.diff(sorted(bars)).min() > 0.015 * np.ptp(NOISES)


def test_the_difference_plot_shows_each_pair_of_trials(runs, compared):
    [panel] = compared().plots["differences_solver"].figure.axes
    assert [label.get_text() for label in panel.get_yticklabels()] == ["0.1", "0.2", "0.3", "All"]
    gaps = [iou(trial, GRID[1]) - iou(trial, GRID[0]) for trial in range(TRIALS)]
    assert panel.lines[0].get_xdata() == pytest.approx(gaps)
    assert "Sampler − Montage" in panel.get_xlabel()


def test_bars_join_the_longest_runs_of_ranks_within_the_critical_difference():
    assert cliques([1, 1.5, 2, 2.9, 5], 1.2) == [(0, 2), (2, 3)]
    assert cliques([1, 2, 3], 0.5) == []
    assert cliques([2, 2, 2], 0.5) == [(0, 2)]


def test_users_set_their_own_labels_and_hear_of_a_stray_one(runs, compared):
    labels = {"noise": {"relative": "σ/A"}, "sampler": "MCMC", "iou": "Jaccard", "slover": "x"}
    found = compared(labels=labels)
    figure = found.plots["by_noise_relative"].figure
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == ("σ/A", "Jaccard")
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["Montage", "MCMC"]
    assert "| σ/A | Montage | MCMC |" in to_markdown(found.tables["two_way_noise_relative_solver"])
    assert found.words.endswith("of these runs: slover.")
    with pytest.raises(InputError, match=r"style\.labels\.iou: give a text"):
        Style.of({}, {"labels": {"iou": ["a", "b"]}})


def test_an_undecided_comparison_says_how_many_trials_it_needs(sweep, compared):
    sweep(result, GRID[:2], TRIALS)
    spread = np.std([iou(t, GRID[1]) - iou(t, GRID[0]) for t in range(TRIALS)], ddof=1)
    found = compared(difference=0.01)
    [needed] = found.csv("pairs_solver")["trials_needed"]
    assert needed == pytest.approx((2.8 * spread / 0.01) ** 2, rel=0.08)
    assert f"about {needed:.0f} trials: `gravexp resume 1 trials={needed:.0f}`" in found.words
    assert "rules out a gap as large as 0.2" in compared(difference=0.2).words
    with pytest.raises(InputError, match="--difference"):
        compared(difference=-1)


def test_two_comparisons_go_into_one_paper(database, runs, tmp_path):
    style = {"formats": ["svg"]}
    pages = [
        compare_runs(database, runs[::2], style=style)[0],
        compare_runs(database, runs[::2], "other", style, metric="size")[0],
    ]
    assert "0000000" not in re.sub('src=".*?"', "", pages[0].read_text("utf-8"))
    tables = [
        path.read_text("utf-8") for page in pages for path in page.parent.glob("tables/*.tex")
    ]
    labels = re.findall(r"\\label\{(.*?)\}", "".join(tables))
    assert len(set(labels)) == len(tables)
    assert "tab:compare-1-3-5:runs" in labels


@pytest.mark.skipif(not shutil.which("pdftotext") or not shutil.which("pdflatex"), reason="no TeX")
def test_a_wide_table_fits_the_page_with_its_decimal_points_in_line(sweep, compared, tmp_path):
    grid = [{"a": a, "b": f"choice {b}"} for a in range(7) for b in range(7)]
    sweep(lambda t, c: TrialResult({"misfit": 9 + t + (c["a"] - int(c["b"][-1])) ** 2}), grid, 2)
    table = to_latex(compared().tables["two_way_a_b"])
    preamble = r"\documentclass{article}\usepackage{booktabs}\textwidth=170mm\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + table + r"\end{document}", encoding="utf-8")
    options = {"cwd": tmp_path, "capture_output": True, "errors": "replace", "check": True}
    log = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper.tex"], **options).stdout
    assert "Overfull" not in log
    boxes = subprocess.run(["pdftotext", "-bbox", "paper.pdf", "-"], **options).stdout
    ends = sorted(map(float, re.findall(r'xMax="([\d.]+)"[^>]*>\d+\.\d<', boxes)))
    assert len(ends) == len(grid)
    assert np.ptp(np.reshape(ends, (7, 7)), axis=1).max() < 0.3


def test_every_label_has_both_languages_and_one_home():
    seen = set()
    for catalogue in read_catalogues("labels.yaml"):
        for section, entries in catalogue.items():
            for name, entry in entries.items():
                english, russian, *unit = entry["words"] if section == "metrics" else entry
                assert russian == english or re.search("[а-я]", russian.lower()), name
                assert not re.search("[а-я]", english + "".join(unit)), name
                assert (section, name) not in seen
                seen.add((section, name))
    assert ("keys", "noise.relative") in seen


def test_a_solver_that_is_scored_outside_the_tolerance_is_named(sweep, compared):
    def make(trial, config):
        fits = config["solver"] == "sampler" or trial > 0
        return TrialResult({"iou": iou(trial, config), "admissible": float(fits)})

    sweep(make, GRID[:2], 3)
    found, remark = compared(), "models outside the tolerance: Montage (1 of 3)."
    assert remark in found.words
    assert found.tables["by_solver"].caption.endswith(remark)

"""What every report holds, whatever its method."""

import re
import struct
from html import unescape

import matplotlib
import pandas as pd
import pytest

from gravexp.report.build import write_report
from gravexp.report.figures import add_legend, new_panels
from gravexp.report.page import Page, Plot, Section
from gravexp.report.publish import publish
from gravexp.report.style import Style
from gravexp.store.records import NewRun, Note, TrialResult


def start_run(database, trials):
    config = {"method": "pageless", "seed": 7, "style": {"language": "en"}}
    new = NewRun("pageless", config, trials, name="<b>mine</b>")
    return database.create_runs([new], command="gravexp run seed=7", versions={"numpy": "2"})[0]


def words(path):
    body = path.read_text("utf-8").partition("<body>")[2]
    return " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())


def test_a_report_ends_with_its_config_and_command(database, workdir):
    run = start_run(database, 1)
    database.write_trial(run, 0, TrialResult(metrics={"misfit": 0.25}))
    page = write_report(database, "last")
    assert page.resolve() == workdir / "reports" / "run-1" / "index.html"
    text = words(page)
    assert "<b>mine</b> · finished" in text
    assert text.index("0.25") < text.index("seed: 7")
    assert text.endswith("gravexp run seed=7")
    assert "Before you rely" not in text


def test_the_language_can_be_changed_after_the_run(database):
    run = start_run(database, 1)
    database.write_trial(run, 0, TrialResult(metrics={"misfit": 0.25}))
    page = write_report(database, run, style={"language": "ru"})
    assert "0,25" in words(page)
    assert pd.read_csv(page.with_name("metrics.csv"))["misfit"].tolist() == [0.25]


def test_an_unfinished_run_says_so_and_shows_what_there_is(database):
    run = start_run(database, 3)
    assert "No trial has finished" in words(write_report(database, run))
    database.write_trial(run, 1, TrialResult(metrics={"misfit": 0.25}))
    text = words(write_report(database, run))
    assert "still running. Finished trials: 1 of 3" in text
    assert "0.25" in text
    database.close()
    assert "interrupted. Finished trials: 1 of 3. To finish it: gravexp resume 1" in words(
        write_report(database, run)
    )


def test_failed_trials_are_listed_with_their_errors(database):
    run = start_run(database, 3)
    database.write_trial(run, 0, TrialResult())
    for trial in (1, 2):
        database.record_failure(run, trial, f"Traceback:\n  frames\nMemoryError: {trial} GB\n")
    database.close()
    text = words(write_report(database, run))
    assert "has failed trials. Finished trials: 1 of 3" in text
    assert "MemoryError: 1 GB (Trial 1; 2 trials say the like.)" in text


def test_notes_of_many_trials_are_said_once(database):
    run = start_run(database, 4)
    for trial in range(4):
        notes = [Note("Cells are 50 m."), Note(f"R-hat is 1.{trial}.", "warning")]
        database.write_trial(run, trial, TrialResult(notes=notes[: 1 + (trial > 0)]))
    text = words(write_report(database, run))
    assert text.count("Cells are 50 m.") == text.count("R-hat") == 1
    assert "rely on this R-hat is 1.1. (Trial 1; 3 trials say the like.)" in text


def curve_page():
    figure, (axes,) = new_panels(1)
    axes.semilogy([0.1, 0.2], [0.01, 100], label=r"$\broken{ 花崗岩 $")
    add_legend(figure)
    return Page("Title", "Finding.", [Section("Curve", [Plot("curve", "A curve.", figure)])])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("width", "millimetres"), [("single", 90), ("double", 180)])
def test_figures_have_journal_widths_in_every_format(tmp_path, width, millimetres):
    with matplotlib.rc_context({"savefig.bbox": "tight", "text.usetex": True}):
        publish(curve_page, [], tmp_path, Style(width=width))
    png, pdf, svg = (
        (tmp_path / "figures" / f"curve.{kind}").read_bytes() for kind in ("png", "pdf", "svg")
    )
    inches = [
        struct.unpack(">I", png[16:20])[0] / 300,
        float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) / 72,
        float(re.search(rb'width="([\d.]+)pt"', svg)[1]) / 72,
    ]
    assert inches == pytest.approx([millimetres / 25.4] * 3, abs=0.005)
    assert b"/Type3" not in pdf


def test_ticks_are_plain_numbers_in_the_reports_language(tmp_path):
    publish(curve_page, [], tmp_path, Style("ru", formats=["svg"]))
    svg = (tmp_path / "figures" / "curve.svg").read_text("utf-8")
    assert {"0,10", "0,01", "100"} <= set(re.findall("<!-- (.*) -->", svg))


def test_the_page_shows_a_figure_that_is_saved_only_as_pdf(tmp_path):
    page = publish(curve_page, [], tmp_path, Style(formats=["pdf"]))
    assert 'src="data:image/svg+xml;base64,' in page.read_text("utf-8")
    assert [path.name for path in (tmp_path / "figures").iterdir()] == ["curve.pdf"]


def test_a_russian_report_translates_the_notes(database):
    run = start_run(database, 1)
    notes = [Note("Found 12 admissible supports."), Note("Reduce tolerance.lower.", "warning")]
    database.write_trial(run, 0, TrialResult(notes=notes))
    text = words(write_report(database, run, style={"language": "ru"}))
    assert "Найдено допустимых носителей: 12." in text
    assert "Уменьшите tolerance.lower." in text

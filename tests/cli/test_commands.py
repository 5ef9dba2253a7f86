import json
from pathlib import Path

import pytest

from gravexp.experiment.config.packaged import groups

pytestmark = pytest.mark.usefixtures("toy")


def test_ls_prints_one_json_list(cli):
    assert json.loads(cli("ls", "--json").out) == []
    cli("run", "method=toy", "trials=2,3", "name=опыт", "-m")
    rows = json.loads(cli("ls", "--json").out)
    assert [(row["id"], row["name"], row["status"], row["trials_done"]) for row in rows] == [
        (1, "опыт-1", "done", 2),
        (2, "опыт-2", "done", 3),
    ]
    assert "trials=3" in cli("ls").out.splitlines()[2]


def test_help_and_ls_import_nothing_heavy(cli, toy):
    cli("run", "method=toy")
    process = toy.start(
        "-c",
        "import sys; from gravexp.cli import main; main(['--help']); main(['ls']);"
        "print({'numba', 'pandas', 'matplotlib', 'hydra'} & set(sys.modules))",
    )
    *_, listed, heavy = process.communicate(timeout=120)[0].splitlines()
    assert "done" in listed
    assert heavy == "set()"


def test_the_flag_beats_the_variable_which_beats_the_default(cli, monkeypatch, workdir):
    monkeypatch.setenv("GRAVEXP_DB", "variable.db")
    cli("run", "method=toy")
    cli("run", "--db", "flag.db", "method=toy")
    assert {path.name for path in workdir.rglob("*.db")} == {"variable.db", "flag.db"}


def test_runs_can_be_named_and_deleted(cli, database):
    cli("run", "method=toy", "seed=1,2,3", "-m")
    cli("name", 1, "keep")
    assert "already called" in cli("run", "method=toy", "name=keep", code=2).err
    cli("delete", 2, "typo", code=2)
    assert len(database.runs()) == 3
    cli("delete", "last", 2, "last")
    assert [run.name for run in database.runs()] == ["keep"]


def test_show_is_as_short_for_many_trials_as_for_few(cli):
    cli("run", "method=toy", "trials=4")
    ended = cli("run", "method=toy", "trials=60")
    few, many = cli("show", 1).out, cli("show", 2).out
    assert len(few.splitlines()) == len(many.splitlines())
    assert "Warning (30 of 60 trials, such as trial 1): The first draw is" in many
    assert many in ended.out
    assert "Warning: The first draw is" in cli("show", 2, "--trial", 3).out


@pytest.mark.parametrize("trials", [1, 3])
def test_words_come_first_and_metrics_only_on_request(trials, cli):
    brief = cli("run", "method=toy", f"trials={trials}").out
    assert brief.split("\n\n")[1].startswith("Note")
    assert "power" not in brief
    full = cli(*brief.splitlines()[-1].partition("gravexp ")[2].split()).out
    assert full.index("Note") < full.index("largest") < full.index("power")


@pytest.mark.parametrize("trial", [-1, 2])
def test_a_trial_that_does_not_exist_is_refused(trial, cli):
    cli("run", "method=toy", "trials=2")
    assert "trials are 0 to 1" in cli("show", 1, "--trial", trial, code=2).err


def test_a_scheduler_address_without_dask_is_not_ignored_silently(cli):
    assert "executor=dask" in cli("run", "method=toy", "executor.address=tcp://127.0.0.1:1").err


def test_show_prints_a_config_that_runs_again(cli, database):
    cli("run", "method=toy", "seed=5", "scale=1e-7", "name=first")
    Path("again.yaml").write_text(cli("show", "first", "--cfg", "job").out)
    cli("run", "again.yaml")
    assert database.digests(1) == database.digests(2)


def test_a_run_ends_with_its_report_and_a_sweep_with_a_comparison(cli):
    arguments = ["run", "method=toy", "trials=3", "report=true", "style.formats=png"]
    pages = [
        cli(*line).out.splitlines()[-1].removeprefix("Report: ")
        for line in (
            arguments,
            [*arguments, "scale=1,2", "-m"],
            ["report", 1, "--out", "mine", "style.language=ru"],
            ["compare", "last", "--out", "ours", "style.language=ru"],
        )
    ]
    texts = [Path(page).read_text("utf-8") for page in pages]
    assert len(set(pages)) == 4
    assert ['lang="ru"' in text for text in texts] == [False, False, True, True]


def test_the_experiments_are_listed(cli):
    first_words = [line.partition(" ")[0] for line in cli("experiments").out.splitlines()]
    assert set(groups()["experiment"]) < set(first_words)


def test_a_password_is_not_echoed_in_a_usage_error(cli):
    assert "s3cret" not in cli("ls", "postgresql://me:s3cret@localhost/db", code=2).err

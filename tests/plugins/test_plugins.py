"""A user's own code, from loading it to storing it and asking for it again."""

import hashlib
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest
from pydantic import Field

import gravexp
from gravexp.errors import InputError
from gravexp.plugins.registry import CRITERIA

SMALL = ["experiment=synthetic", "grid.cell=100", "report=false", "workers=1"]
DICE = """\
import gravexp

@gravexp.method
def dice(trial, throws=3):
    return {"sum": trial.rng("dice").integers(1, 7, throws).sum()}
"""


@pytest.fixture
def dice(workdir):
    file = workdir / "mine.py"
    file.write_text(DICE)
    return file


@pytest.fixture
def rolled(dice, cli):
    cli("run", "method=dice", "trials=2", "report=false", "--plugin", "mine.py")
    return dice


def run(*words, **settings):
    return gravexp.run(*SMALL, *words, quiet=True, **settings)


@pytest.fixture
def slab(workdir):
    """A solver that takes no time."""

    @gravexp.solver
    def slab(task):
        return np.array([task.centres[:, 1] > -depth for depth in (100, 200, 400)])

    return "solver=slab"


def test_a_criterion_picks_by_its_own_score_and_settings(slab):
    @gravexp.criterion(maximise=False)
    def nearest_size(outcomes, cells: int = 0):
        return np.abs(outcomes.gain.max(axis=1) - cells)

    for cells, chosen in ((0, 20), (45, 40), (99, 80)):
        found = run(slab, "criteria.names=[nearest_size]", f"nearest_size.cells={cells}")
        assert found.arrays()["pick_nearest_size"].sum() == chosen
    assert list(run(slab).picks().criterion) == CRITERIA.built_in()


def test_a_noise_model_makes_the_data_and_the_tolerance(slab):
    @gravexp.noise_model
    def step(rng, stations, at: float = 0.0):
        return np.where(stations[:, 0] < at, -1.0, 1.0)

    noisy, faint = (run(slab, "noise=step", "step.at=500", f"noise.level={n}") for n in (0.2, 0.1))
    errors = noisy.arrays()["observed"] - faint.arrays()["observed"]
    assert errors == pytest.approx([-0.1] * 10 + [0.1] * 31)
    assert noisy.metrics().tolerance[0] == pytest.approx(0.2)


def test_a_shape_family_draws_the_truth_but_is_no_part_of_any(slab):
    before = run(slab, "trial_numbers=[5]").arrays()["truth"]

    @gravexp.shape_family
    def plate(rng, length: float = 1.0):
        return [(0, 0), (length, 0), (length, 1), (0, 1)]

    truth = run(slab, "body.truth.family=plate", "plate.length=4", "grid.cell=50").arrays()["truth"]
    width, height = (np.ptp(cells) + 1 for cells in truth.reshape(40, 20).nonzero())
    assert truth.sum() == width * height
    assert 3 < width / height < 5
    np.testing.assert_array_equal(run(slab, "trial_numbers=[5]").arrays()["truth"], before)


def test_own_settings_validate_and_sweep_and_are_stored_only_where_used(slab):
    @gravexp.solver
    def top(task, depth: Annotated[float, Field(gt=0)] = 100):
        return task.centres[:, 1] > -depth

    runs = gravexp.sweep(*SMALL, "solver=top,slab", "top.depth=200,300", quiet=True)
    assert [each.arrays()["pick_laplace"].sum() for each in runs[:2]] == [40, 60]
    assert [each.info.config.get("top") for each in runs[1:3]] == [{"depth": 300}, None]
    with pytest.raises(InputError, match=r"top\.depth: -1 is not allowed"):
        run("solver=top", "top.depth=-1")
    with pytest.raises(InputError, match=r"Did you mean top\.depth"):
        run("solver=top", "solver.depth=1")


def test_a_function_that_is_defined_again_replaces_the_first(workdir):
    for depth in (100, 200):

        @gravexp.solver
        def top(task, depth=depth):
            return task.centres[:, 1] > -depth

        assert run(solver=top).arrays()["pick_laplace"].sum() == depth / 5


def test_a_run_stores_the_source_and_reads_without_it(rolled, cli, database):
    rolled.unlink()
    [stored] = database.run(1).plugins
    assert (stored.name, stored.sha256) == ("dice", hashlib.sha256(DICE.encode()).hexdigest())
    assert cli("show", 1, "--source").out == DICE
    cli("export", 1, "--to", "dice.csv")
    cli("report", 1)


@pytest.mark.parametrize("command", [["rerun", 1], ["resume", 1, "trials=3"]])
def test_going_on_asks_for_the_plugin_and_says_if_it_changed(command, rolled, cli):
    assert "needs the method dice, which came from" in cli(*command, code=2).err
    rolled.write_text(DICE + "# A remark.\n")
    assert "the method dice has changed" in cli(*command, "--plugin", "mine.py").err


def test_a_run_does_not_go_on_with_a_plugin_that_gives_other_results(rolled, cli, database):
    rolled.write_text(DICE.replace("(1, 7", "(11, 17"))
    refusal = cli("resume", 1, "trials=3", "--plugin", "mine.py", code=2).err
    assert "mix two models" in refusal
    assert "gravexp rerun 1" in refusal
    assert database.run(1).trials_total == 2


def test_a_helper_beside_the_plugin_is_part_of_its_source(dice, cli, database, monkeypatch):
    monkeypatch.syspath_prepend(dice.parent)
    Path("dice_faces.py").write_text("FACES = 6\n")
    dice.write_text(f"import dice_faces\n{DICE}")
    cli("run", "method=dice", "report=false", "--plugin", "mine.py")
    assert b"FACES = 6" in database.plugin_sources(1)[str(dice)]


def test_a_module_loads_by_name_every_time(dice, cli, monkeypatch):
    monkeypatch.syspath_prepend(dice.parent)
    dice.rename("dice_module.py")
    for _ in range(2):
        assert "dice" in cli("--plugin", "dice_module", "experiments").out


def test_a_script_is_loaded_without_its_own_run(rolled, cli, database):
    rolled.write_text(DICE + "print(gravexp.run(method=dice).metrics())\n")
    assert "matches" in cli("rerun", "last", "--plugin", "mine.py").out
    assert len(database.runs()) == 2


def test_a_config_loads_nothing(dice, cli):
    Path("study.yaml").write_text("method: dice\nplugin: mine.py")
    for words in (["study.yaml"], ["method=mine"], ["experiment=synthetic", "solver=mine.py"]):
        dice.write_text("open('ran', 'w')")
        assert "--plugin" in cli("run", *words, code=2).err
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("code", "status", "expected"),
    [
        (DICE.replace("throws).sum()", "throws).summ()"), 1, "line 5, in dice"),
        (DICE + "    return (\n", 2, "SyntaxError"),
        ("import no_such_library\n", 2, "line 1, in <module>"),
        (DICE.replace("return {", "raise SystemExit({")[:-1] + ")\n", 1, "line 5, in dice"),
        (DICE.replace(".method", ".method(check=lambda trial: 1 / 0)"), 1, "ZeroDivisionError"),
    ],
)
def test_an_error_shows_the_users_own_traceback(code, status, expected, dice, cli):
    dice.write_text(code)
    said = cli("run", "method=dice", "--plugin", "mine.py", code=status).err
    assert expected in said
    assert 'mine.py", line' in said
    assert "gravexp/" not in said.replace(str(dice.parent), "")


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("x = 1", "registers nothing"),
        (DICE.replace("def dice", "def bodies"), "has a method bodies already"),
        (DICE.replace("trial, throws=3", ""), "must take (trial)"),
        (DICE.replace("throws=3", "throws"), "dice.throws: this setting is required"),
        (DICE.replace('{"sum": ', "{"), "must return a TrialResult"),
    ],
)
def test_a_plugin_that_does_not_fit_is_refused_plainly(code, expected, dice, cli):
    dice.write_text(code)
    assert expected in cli("run", "method=dice", "--plugin", "mine.py", code=2).err


def test_two_files_cannot_share_a_name_and_an_idle_plugin_is_noticed(dice, toy, cli):
    Path("other.py").write_text(DICE)
    both = ["--plugin", "mine.py", "other.py"]
    assert "both define the method dice" in cli("run", "method=dice", *both, code=2).err
    assert "choose with method=dice" in cli("run", "method=toy", "--plugin", "mine.py").err

"""Models from a plug-in, from SimPEG or from a file are scored as our own solvers' are."""

from pathlib import Path

import numpy as np
import pytest

import gravexp
from gravexp.errors import InputError
from gravexp.methods.bodies.ensemble.answers import cut_body

BLOCK = ["experiment=synthetic", "body=block", "grid=section", "grid.cell=100", "report=false"]


def true_block(task):
    x, z = task.centres.T
    return (abs(x - 1000) < 300) & (abs(z + 350) < 150)


def answered_by(answer, *words):
    @gravexp.solver
    def mine(task):
        return answer(task)

    return gravexp.run(*BLOCK, "solver=mine", *words, quiet=True)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(workdir):
    pass


@pytest.mark.parametrize("words", [[], ["background=linear"], ["body.density=-0.3"]])
def test_the_task_is_the_linear_problem_that_it_says(words):
    residuals = []

    def look(task):
        assert task.sensitivity.shape == (len(task.cells), len(task.stations))
        residual = task.observed - task.contrast * true_block(task) @ task.sensitivity
        residuals.append((np.sqrt(np.mean(residual**2)), task.noise))
        task.sensitivity[:] = task.observed[:] = 0  # they are its own
        return true_block(task)

    metrics = answered_by(look, "noise.level=0.01", *words).metrics().iloc[0]
    assert residuals == [pytest.approx((metrics.truth_misfit, 0.01))]
    assert (metrics.iou, metrics.admissible) == (1, 1)


@pytest.mark.parametrize(
    "form",
    [
        lambda body: body[None],
        lambda body: body.astype(int),
        lambda body: [body.tolist()] * 2,
        lambda body: 0.3 * body.reshape(20, 10),
        lambda body: np.where(body, 0.29, 0.0) + np.linspace(0, 0.001, 200),
    ],
)
def test_every_form_of_answer(form):
    assert answered_by(lambda task: form(true_block(task))).metrics().iou[0] == 1


def test_a_model_outside_the_tolerance_is_scored_and_marked(cli):
    def two(task):
        return np.array([true_block(task), np.roll(true_block(task), 30)]), [1, 3]

    run = answered_by(two)
    assert run.metrics().loc[0, ["iou", "admissible"]].tolist() == pytest.approx([1 / 3, 0.25])
    assert "1 of 2 models are outside the tolerance" in " ".join(run.notes().text)


def test_a_range_of_contrasts_is_fitted():
    assert answered_by(true_block, "body.density=[0.2,0.4]").supports().contrast == pytest.approx(
        0.3
    )


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (None, "returned None"),
        (np.ones(7), r"shape \(7,\)"),
        (np.full(200, np.nan), "NaN"),
        ((np.ones((2, 200), bool), [1]), "weights"),
    ],
)
def test_an_answer_that_is_no_model_is_refused(answer, expected):
    with pytest.raises(InputError, match=expected):
        answered_by(lambda task: answer)


def test_the_rules_that_cut_a_body():
    model, allowed = np.array([0.3, -0.1, -0.12, -0.14, -0.2, -0.4]), np.arange(6) < 5
    assert cut_body(model, -0.3, allowed).nonzero()[0].tolist() == [3, 4]
    assert cut_body(model, -0.3, allowed, "half").nonzero()[0].tolist() == [4]
    assert cut_body(model / 100, -0.3, allowed, "half").nonzero()[0].tolist() == [4]


def test_simpeg_finds_a_light_body_within_the_open_cells(capsys):
    pytest.importorskip("simpeg")
    words = ["body.density=-0.3", "body.forbidden=[{depth:[0,100]}]", "simpeg.length_scale=0.7"]
    run = gravexp.run(*BLOCK, "solver=simpeg", *words, quiet=True)
    assert run.metrics().iou[0] > 0.4
    assert not run.arrays()["pick_laplace"].reshape(20, 10)[:, -1].any()
    assert capsys.readouterr() == ("", "")


@pytest.fixture
def stored():
    @gravexp.solver
    def top(task):
        return task.centres[:, -1] > -100

    words = ["experiment=synthetic", "grid.cell=100", "solver=top", "trials=3", "report=false"]
    return lambda *more: gravexp.run(*words, *more, quiet=True)


@pytest.mark.parametrize("layout", [[], ["survey=map", "survey.spacing=400", "grid=volume"]])
@pytest.mark.parametrize(
    ("exported", "imported"),
    [
        ("a.npz", ["a.npz", "--field", "true_contrast"]),
        ("a.nc", ["a.nc", "--field", "true_contrast"]),
        ("a.msh", ["a.truth.mod", "--mesh", "a.msh"]),
    ],
)
def test_an_exported_truth_comes_back_with_an_iou_of_1(layout, exported, imported, stored, cli):
    run = stored(*layout, "trial_numbers=[2]")
    run.export(exported)
    cli("import", 1, *imported, "report=false")
    scored = gravexp.open_run()
    assert scored.metrics().iou.to_dict() == {2: 1}
    assert scored.trials().pairing.equals(run.trials().pairing)


def test_models_for_some_trials_make_a_run_that_repeats_and_compares(stored, cli):
    run = stored()
    for trial in (0, 2):
        np.save(f"model_{trial}.npy", run.arrays(trial)["truth"])
    scored = run.import_model("model_{trial}.npy", name="theirs", quiet=True)
    for file in Path().glob("*.npy"):
        file.unlink()
    assert (scored.info.status, scored.metrics().iou.to_dict()) == ("done", {0: 1, 2: 1})
    assert "its trials are 0, 2" in cli("show", "theirs", "--trial", 1, code=2).err
    assert scored.rerun(quiet=True)


def test_a_model_on_discretizes_own_finer_mesh(cli, stored):
    discretize = pytest.importorskip("discretize")
    stored("body=block", "trials=1")
    mesh = discretize.TensorMesh([[900, *[50] * 44], [500] * 3, [25] * 30], (-1000, -750, -700))
    x, y, z = mesh.cell_centers.T
    inside = (abs(x - 1000) < 300) & (abs(z + 350) < 150) & (abs(y) < 200)
    mesh.write_UBC("m.msh", {"m.den": np.where(z > 0, -99999, 300.0 * inside)})
    assert "--scale 0.001" in cli("import", 1, "m.den", code=2).err
    cli("import", 1, "m.den", "--scale", "0.001")
    assert gravexp.open_run().metrics().iou[0] == 1


def test_a_measured_survey_keeps_the_grid_that_it_was_given(cli):
    survey = Path(__file__).parents[3] / "docs" / "profile.csv"
    run = gravexp.invert(survey, "solver=montage", "solver.samples=9", density=0.3, report=False)
    run.export("ours.npz")
    again = run.import_model("ours.npz", quiet=True)
    for name in ("grid", "localization"):
        np.testing.assert_allclose(again.arrays()[name], run.arrays()[name], atol=1e-9)


@pytest.mark.parametrize(
    ("arrays", "expected"),
    [
        ({"model": np.ones(7)}, "each of the 200 cells"),
        ({"a": np.ones(200), "b": np.ones(200)}, "--field, as one of a, b"),
        ({"model": np.full(200, 2.67)}, "like densities"),
        ({"model": [0.3], "cells": [[0, 100, 200, 300]]}, "misses the trial's grid"),
        ({"model": np.array([None])}, "damaged"),
    ],
)
def test_a_file_that_holds_no_fitting_model_makes_no_run(arrays, expected, stored, cli):
    stored("trials=1")
    np.savez("m.npz", **arrays)
    assert expected in cli("import", 1, "m.npz", code=2).err
    assert len(gravexp.list_runs()) == 1


def test_the_exported_survey_is_read_by_simpeg(stored):
    io_utils = pytest.importorskip("simpeg.utils.io_utils")
    run = stored("trials=1", "noise.level=0.03")
    run.export("case.msh")
    data = io_utils.read_grav3d_ubc("case.obs")
    assert -data.dobs == pytest.approx(run.arrays()["observed"])  # SimPEG's z is up
    assert data.standard_deviation == pytest.approx(0.03)

import shlex

import numpy as np
import pandas as pd
import pytest

import gravexp

SMALL = {
    "grid": {"x": (0, 500), "z": (-400, -100), "cell": 100},
    "solver": "exhaustive",
    "background": "none",
    "report": False,
}


def test_every_public_name_exists():
    assert all(getattr(gravexp, name).__doc__ for name in gravexp.__all__)
    assert not hasattr(gravexp, "launch")


def test_a_run_gives_data_frames(toy, capsys):
    run = gravexp.run("method=toy", trials=np.int64(3), name="first", quiet=True)
    assert capsys.readouterr() == ("", "")
    draws = [run.arrays(trial)["draws"] for trial in range(3)]
    assert list(run.metrics().power) == pytest.approx([each @ each for each in draws])
    assert list(run.picks().score) == [each.max() for each in draws]
    assert repr(gravexp.open_run("first")) == "<Run 1: toy, done, 3/3 trials>"
    with pytest.raises(gravexp.InputError, match="no table 'drilling'"):
        run.table("drilling")
    assert run.rerun(workers=1)
    assert gravexp.open_run().info.config["workers"] == 1
    run.delete()
    assert [each.id for each in gravexp.list_runs()] == [2]


def test_a_sweep_stores_a_command_that_repeats_it(toy, cli, database, workdir):
    (workdir / "а, б.txt").write_text("abc")
    runs = gravexp.sweep(
        method="toy",
        file=workdir / "а, б.txt",
        over={"scale": np.array([0.5, 2]), "seed": range(2)},
    )
    assert [run.info.swept["scale"] for run in runs] == [0.5, 0.5, 2, 2]
    cli(*shlex.split(runs[0].info.command)[1:])
    configs = [run.config for run in database.runs()]
    assert configs[:4] == configs[4:]


def test_runs_are_compared_by_handle_id_or_name(toy, workdir):
    runs = gravexp.sweep(method="toy", trials=3, name="a", over={"scale": [1, 2, 3]}, db="my.db")
    page = gravexp.compare([runs[0], 2, "a-3"], db="my.db", formats=["png"])
    assert all(f"a-{number}" in page.read_text("utf-8") for number in (1, 2, 3))


def test_errors_are_raised_after_the_other_trials_are_stored(toy):
    with pytest.raises(gravexp.InputError, match="Did you mean trials"):
        gravexp.run(method="toy", trails=2)
    toy.order("crash-0")
    with pytest.raises(gravexp.GravexpError, match="1 of 2 trials failed"):
        gravexp.run(method="toy", trials=2)
    assert "as ordered" in gravexp.open_run().trials().error[0]
    toy.order()
    gravexp.open_run().resume(executor={"kind": "local"})
    assert gravexp.open_run().info.status == "done"


def test_a_file_a_table_and_arrays_invert_alike(workdir):
    x = np.linspace(-200, 700, 19)
    line_mass = 300 * 200 * 200  # kg/m: 0.3 g/cm³ over a square 200 m wide, centred 200 m down
    gravity = 2e5 * 6.6743e-11 * line_mass * 200 / ((x - 200) ** 2 + 200**2)
    table = pd.DataFrame({"x": x, "z": 0.0, "gravity": gravity})
    table.to_csv("line.csv", index=False)
    arrays = (np.column_stack([x, 0 * x]), gravity)
    runs = [
        gravexp.invert(survey, density=0.3, noise=0.02, **SMALL)
        for survey in (workdir / "line.csv", table.set_index("x"), arrays)
    ]
    first, *others = (run.arrays()["localization"] for run in runs)
    assert np.count_nonzero(first > 0.5) == 4
    np.testing.assert_array_equal(others, [first, first])
    assert runs[2].rerun()
    [exported] = runs[2].export("bodies.npz")
    np.testing.assert_allclose(np.load(exported)["observed"], gravity)


def test_inspect_reads_a_file_as_the_command_does(cli, workdir):
    path = workdir / "профиль (1).csv"
    path.write_text("x;Фай;Буге, мГал\n0;9;1,5\n1;9;2,5\n2;9;0,5\n", "cp1251")
    inspection = gravexp.inspect(path, length_unit="km", value="Буге, мГал")
    assert inspection.survey.stations[:, 0].tolist() == [0, 1000, 2000]
    assert inspection.survey.values.tolist() == [1.5, 2.5, 0.5]
    printed = cli("inspect", "--csv", path, "data.length_unit=km", "data.value=Буге, мГал").out
    assert printed == inspection.to_csv()


def test_arrays_that_do_not_match_are_refused(workdir):
    with pytest.raises(gravexp.InputError, match="for each value"):
        gravexp.invert((np.zeros((5, 2)), np.zeros(4)), density=0.3)


def test_a_setting_given_by_position_is_refused(workdir):
    with pytest.raises(gravexp.InputError, match="keywords"):
        gravexp.invert("line.csv", 0.3)

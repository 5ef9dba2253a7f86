import pytest

from gravexp.experiment.settings.base import FilePath, Settings, input_files

BASE = "experiment=synthetic"


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("trails=2", "trails: there is no such key here. Did you mean trials?"),
        ("solver.sample=4", "Did you mean solver.samples?"),
        ("slover.samples=4", "Did you mean solver.samples?"),
        ("compactness=4", "Did you mean solver.compactness?"),
        ("solver.xyzzy=4", "The keys of solver are kind, "),
        ("bodies=[{densty:1}]", "bodies.0.densty: there is no such key here. Did you mean"),
        ("solver=montag", "solver: there is no 'montag'. Did you mean montage?"),
        ("solver=montage,sampler", "add -m"),
        ("trials=0", "trials: 0 is not allowed; it should be greater than 0."),
        ("trials=true", "trials: 'true' is not allowed"),
        ("grid.cell=-5", "grid.cell: -5 is not allowed; it should be greater than 0."),
        ("grid.x=[9,1]", "grid.x: the range is reversed or empty; write [1,9]."),
        ("grid.x=5", "grid.x: [5] has too few values."),
        ("grid.x=0,500", "Write [0,500]."),
        ("experiment=mine.yaml", "`gravexp run FILE.yaml`"),
        ("noise.level=nan", "noise.level: nan is not allowed"),
        ("noise.level=0,2", "For a decimal write 0.2; to sweep, add -m."),
        ("background=cubic", "'linear' or 'quadratic'."),
        ("method=os", "method: there is no 'os'"),
        ("synthetic", "write experiment=synthetic"),
        ("seed", "'seed' is not of the form key=value"),
    ],
)
def test_a_refusal_names_the_key_and_the_remedy(override, expected, refusal_of):
    assert expected in refusal_of(BASE, override)


def test_all_the_faults_are_told_at_once(refusal_of):
    lines = refusal_of(BASE, "seed=-1", "grid.cel=5").splitlines()
    assert [line.split(":")[0] for line in lines] == ["seed", "grid.cel"]


class Inner(Settings):
    low: int = 0
    high: int = 0
    files: tuple[FilePath, ...] = ()


class Outer(Settings):
    inner: Inner = Inner(low=1, high=2)


def test_setting_one_key_keeps_the_rest_of_a_groups_default():
    assert Outer(inner={"high": 5}).inner == Inner(low=1, high=5)


def test_input_files_are_found_at_any_depth():
    found = input_files(Outer(inner={"files": ["a", "b"]}))
    assert list(found) == [("inner.files.0", "a"), ("inner.files.1", "b")]

import pytest
import yaml

from gravexp.cli.parser import build_parser


def resolved(cli, *arguments):
    return yaml.safe_load(cli(*arguments, "--cfg", "job").out)


@pytest.mark.parametrize("command", build_parser()[1])
def test_every_command_has_help(command, cli):
    assert command in cli("--help").out
    assert cli(command, "--help").out.startswith(f"usage: gravexp {command}")


@pytest.mark.parametrize(
    "line",
    [
        "invert a.csv --density -0.15 --noise 1 seed=3 grid.cell=5",
        "invert --density -0.15 a.csv seed=3 --noise 1 grid.cell=5",
        "--db x.db --noise=1 invert a.csv seed=3 grid.cell=5 --density -1.5e-1",
        "invert seed=3 a.csv grid.cell=5 --density −0.15 --noise 1",
        "run data.file=a.csv body.density=-0.15 --db x.db noise.level=1 seed=3 grid.cell=5",
    ],
)
def test_flags_stand_anywhere(line, cli, workdir):
    config = resolved(cli, *line.split())
    assert (config["data"]["file"], config["body"]["density"]) == ("a.csv", -0.15)
    assert (config["noise"]["level"], config["seed"], config["grid"]["cell"]) == (1, 3, 5)
    assert not list(workdir.iterdir())


@pytest.mark.parametrize("text", ["-0.4:-0.2", "-0.4..-0.2", "[-0.4,-0.2]", "[-0.4, -0.2]"])
@pytest.mark.parametrize("flag", ["density", "susceptibility"])
def test_a_contrast_may_be_a_range(flag, text, cli):
    assert resolved(cli, "invert", "a.csv", f"--{flag}", text)["body"][flag] == [-0.4, -0.2]


def test_a_flag_can_be_swept(cli):
    printed = cli("invert", "a.csv", "--density", "0.1,0.2:0.3", "-m", "--cfg", "job").out
    assert [job["body"]["density"] for job in yaml.safe_load_all(printed)] == [0.1, [0.2, 0.3]]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("invret a.csv", "did you mean invert?"),
        ("run", "Say what to run"),
        ("run experiment=synthetic --frobnicate", "--frobnicate"),
        ("run experiment=synthetic --seed 3", "takes no --seed; settings are written key=value"),
        ("run missing.yaml", "missing.yaml: the file cannot be read"),
        ("invert a.csv", "--density"),
        ("invert a.csv --density", "--density"),
        ("invert a.csv --density 300", "kg/m³"),
        ("invert a.csv --density 0,3", "write 0.3"),
        ("invert a.csv --density 0.4:0.2", "reversed"),
        ("invert a.csv --density 0.3", "data.file: a.csv: the file cannot be read"),
        ("inspect a.csv data.vlaue=1", "Did you mean data.value?"),
        ("export last", "--to"),
        ("show last", "results.db"),
        ("report last style.language=xx", "style.language"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing(line, expected, cli, workdir):
    ended = cli(*line.split(), code=2)
    assert expected in ended.err
    assert "Traceback" not in ended.err
    assert not list(workdir.iterdir())


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("gravexp res", ["resume"]),
        ("gravexp run --pl", ["--plugin"]),
        ("gravexp run solver=s", ["solver=sampler", "solver=simpeg"]),
        ("gravexp run style.lan", ["style.language="]),
        ("gravexp run style.language=", ["style.language=en", "style.language=ru"]),
        ("gravexp run experiment=contact_basin surf", ["surface.", "surfaces."]),
        ("gravexp show --cfg ", ["job"]),
        ("gravexp show ", ["last"]),
        ("gravexp invert ", []),
    ],
)
def test_completion(line, expected, cli):
    assert cli("completion", "bash", f"--line={line}").out.split() == expected

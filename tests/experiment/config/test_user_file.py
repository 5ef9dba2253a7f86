import pytest

from gravexp.experiment.config.composition import compose_runs

STUDY = "# Опыт\nexperiment: synthetic\nname: Профиль\nsolver: montage\nseed: 7\n"


@pytest.fixture
def config(workdir):
    def write(text, name="study.yaml", encoding="utf-8"):
        path = workdir / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_any_common_encoding(encoding, config, settings_of):
    got = settings_of(config(STUDY.replace("\n", "\r\n"), encoding=encoding))
    assert (got.name, got.solver.kind, got.seed) == ("Профиль", "montage", 7)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Профиль", "koi8-r"),
        ("профиль", "koi8-r"),
        ("Профиль", "cp866"),
        ("Łódź", "cp1250"),
        ("Forêt", "cp1252"),
        ("Βαρύτητα", "cp1253"),
        ("重力剖面", "gbk"),
    ],
)
def test_a_code_page_in_doubt_is_refused_unless_it_is_in_comments(
    name, encoding, config, settings_of, refusal_of
):
    text = "experiment: synthetic\n"
    assert "as UTF-8" in refusal_of(config(f"{text}name: {name}", encoding=encoding))
    assert settings_of(config(f"# {name}\n{text}seed: 3  # {name}", encoding=encoding)).seed == 3


@pytest.mark.parametrize(
    "name", ["study.yml", "config.yaml", "synthetic.yaml", "a=b.yaml", "данные/опыт (1), а.YAML"]
)
def test_any_name(name, config, settings_of):
    config(STUDY, name)
    assert settings_of(name).seed == 7


def test_no_break_spaces_from_a_web_page(config, settings_of):
    assert settings_of(config("body:\n\xa0\xa0density:\xa00.3")).body.density == 0.3


def test_a_path_from_the_home_folder(config, settings_of, workdir, monkeypatch):
    monkeypatch.setenv("HOME", str(workdir))
    config(STUDY, "данные/опыт.yaml")
    assert settings_of("~/данные/опыт.yaml").seed == 7


@pytest.mark.parametrize(
    "head",
    [
        "experiment: synthetic\nsolver: montage",
        "experiment: synthetic\nsolver: {kind: montage}",
        "experiment: synthetic\nsolver.kind: montage",
        "defaults: [synthetic, {solver: montage}, _self_]",
        "defaults: [config, {override experiment: synthetic}, {override solver: montage}]",
        "# @package _global_\ndefaults:\n- /experiment/synthetic\n- override /solver: montage",
    ],
)
def test_the_ways_to_build_on_an_experiment(head, config, settings_of):
    expected = settings_of("experiment=synthetic", "solver=montage", "seed=7")
    assert settings_of(config(f"{head}\nseed: 7", "synthetic.yaml")) == expected


def test_the_command_line_wins_even_when_it_chooses_a_group(config, settings_of):
    path = config("body: {density: 0.3}\nseed: 7\nsolver: {kind: montage, samples: 9}")
    got = settings_of("seed=8", path, "solver=sampler")
    assert (got.method, got.seed, got.solver.kind, got.solver.samples) == (
        "bodies",
        8,
        "sampler",
        9,
    )


def test_a_file_builds_on_one_beside_it(config, settings_of, refusal_of):
    config(STUDY, "site/base.yml")
    got = settings_of(config("defaults: [base]\nseed: 8", "site/deep.yaml"))
    assert (got.name, got.seed) == ("Профиль", 8)
    config("defaults: [deep]", "site/base.yml")
    assert "includes itself" in refusal_of("site/deep.yaml")


def test_a_relative_path_starts_at_the_file_that_gives_it(config, settings_of):
    path = config("body.density: 0.3\ndata: {file: line.csv}", "site/study.yaml")
    assert settings_of(path).data.file == "line.csv"
    beside = config("", "site/line.csv")
    assert settings_of(path).data.file == str(beside)
    assert settings_of(path, "data.file=line.csv").data.file == "line.csv"


def test_scalars_mean_what_they_look_like(config, settings_of):
    text = "experiment: synthetic\nname: 2024-05-01\nseed: 010\nnoise.level: 1e-2\ndata.x: no"
    got = settings_of(config(f"{text}\nreport: no"))
    assert (got.name, got.seed, got.noise.level) == ("2024-05-01", 10, 0.01)
    assert (got.data.x, got.report) == ("no", False)


def test_references_copy_values_and_defaults(config, settings_of):
    got = settings_of(config("experiment: synthetic\nname: ${noise.kind}-${seed}"), "seed=3")
    assert got.name == "gaussian-3"


def test_a_file_declares_a_sweep_that_a_later_layer_can_pin(config):
    path = str(config(f"{STUDY}sweep:\n  noise.level: [0.1, 0.2]\n  solver: [montage, sampler]"))
    assert len(compose_runs([path])) == 4
    pinned = compose_runs([path], {"noise": {"level": 0.5}})
    assert [each.swept for each in pinned] == [{"solver": "montage"}, {"solver": "sampler"}]
    assert [each.settings.solver.kind for each in pinned] == ["montage", "sampler"]


def growing(entry, times):
    return "a0: &a0 {k: 1}\n" + "".join(f"a{i + 1}: &a{i + 1} {entry(i)}\n" for i in range(times))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "is empty"),
        ("x,z,g\n1,2,3", "use `gravexp invert`"),
        ("seed: 1\ngrid:\n\tcell: 5", "line 3: YAML is indented with spaces"),
        ("seed: 1\nseed: 2", "line 2: seed is set twice"),
        ('name: "C:\\Users"', "single quotes"),
        ("seed: [1", "line 1"),
        ("\x00\x01\x02\x03\xff", "binary"),
        ("defaults: [{slover: montage}]", "Did you mean solver?"),
        ("sweep: {seed: 1}", "sweep: give each dotted key a list"),
        ("name: ${nothing}", "no such key to refer to"),
        ("name: ${name}", "holds a reference itself"),
        ("a: &a [*a]", "expands to more than"),
        pytest.param("a: " + "{a: " * 400, "expands to more than", id="deep"),
        pytest.param(growing(lambda i: f"[*a{i}, *a{i}]", 20), "expands to more", id="aliases"),
        pytest.param(
            growing(lambda i: f"{{<<: *a{i}, k{i}: 1}}", 500), "expands to more", id="merges"
        ),
    ],
)
def test_a_bad_file_is_refused_plainly(text, expected, config, refusal_of):
    assert expected in refusal_of(config(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("seed: !!python/object/apply:os.mkdir [ran]", "is not allowed"),
        ("solver: {_target_: os.mkdir, path: ran}", "solver._target_: there is no such key"),
        ("hydra: {searchpath: ['pkg://this']}", "never loads code"),
        ("defaults: [{override hydra/launcher: joblib}]", "executor=dask"),
        ("name: ${oc.env:HOME}", "cannot call resolvers"),
        ("method: ..config.tree", "method: there is no"),
    ],
)
def test_a_config_never_runs_code(text, expected, config, refusal_of, workdir):
    assert expected in refusal_of(config(f"experiment: synthetic\n{text}"))
    assert not (workdir / "ran").exists()

import pytest

from gravexp.experiment.config.composition import compose_runs


@pytest.fixture
def write(workdir):
    def write_file(path, text):
        (workdir / path).parent.mkdir(parents=True, exist_ok=True)
        (workdir / path).write_text(text)

    return write_file


@pytest.mark.parametrize("folder", ["conf", "study", "study/conf", "elsewhere"])
def test_the_places_of_a_users_groups(folder, write):
    write(f"{folder}/noise/mine.yaml", "kind: uniform\nlevel: 0.5")
    write("study/a.yaml", "defaults: [synthetic, {override /noise: mine}]")
    named = ["elsewhere"] * (folder == "elsewhere")
    [only] = compose_runs(["study/a.yaml"], folders=named)
    assert (only.settings.noise.kind, only.settings.noise.level) == ("uniform", 0.5)


def test_a_choice_replaces_the_one_before_it(write, settings_of):
    write("conf/noise/mine.yaml", "level: 0.5")
    write("a.yaml", "experiment: intrusion\nnoise: mine")
    assert settings_of("experiment=intrusion").noise.kind == "averaged"
    assert settings_of("a.yaml").noise.kind == "gaussian"
    assert settings_of("noise.level=0.1", "noise=mine", "experiment=intrusion").noise.level == 0.1
    assert settings_of("a.yaml", "noise=uniform").noise.level is None


def test_an_experiment_builds_on_others_lies_lowest_and_may_sweep(write, settings_of, caplog):
    write("conf/noise/mine.yaml", "defaults: [uniform]\nlevel: 0.5")
    write("conf/experiment/synthetic.yaml", "defaults: [synthetic]\nseed: 4\ntrials: 9")
    head = "# @package _global_\ndefaults: [/experiment/synthetic, {override /noise: mine}]\n"
    write("conf/experiment/mine.yaml", head + "sweep: {grid.cell: [50, 100]}")
    runs = compose_runs(["trials=2", "experiment=mine"], folders=["conf"])
    assert [each.swept for each in runs] == [{"grid.cell": 50}, {"grid.cell": 100}]
    words = ["noise=uniform", "noise.level=0.5", "trials=2", "grid.cell=50", "seed=4"]
    assert runs[0].settings == settings_of("experiment=synthetic", *words)
    assert settings_of("experiment=synthetic").seed == 0
    assert "synthetic.yaml is passed over" in caplog.text


def test_own_choices_sweep_and_a_group_may_be_new(write):
    write("conf/site/north.yaml", "# @package _global_\nseed: 1\nsolver: montage")
    write("conf/site/south.yaml", "# @package _global_\nseed: 2")
    write("conf/style/paper.yaml", "width: single")
    runs = compose_runs(["experiment=synthetic", "+site=glob(*)", "style=paper"], multirun=True)
    assert [(r.swept["site"], r.settings.seed, r.settings.solver.kind) for r in runs] == [
        ("north", 1, "montage"),
        ("south", 2, "sampler"),
    ]
    assert runs[0].settings.style.width == "single"


def test_a_groups_file_runs_no_code_and_is_offered(write, refusal_of, cli):
    write("conf/noise/mine.yaml", "level: ${oc.env:HOME}")
    write("conf/experiment/deep.yaml", "# Look deeper. And more.\nseed: 1")
    assert "cannot call resolvers" in refusal_of("experiment=synthetic", "noise=mine")
    assert "Did you mean mine?" in refusal_of("experiment=synthetic", "noise=mien")
    assert "Look deeper\n" in cli("experiments").out
    assert "no folder" in cli("run", "experiment=deep", "--config-dir", "absent", code=2).err


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("hydra/launcher=joblib", "executor=dask"),
        ("hydra.launcher.n_jobs=2", "workers=N"),
        ("+hydra/sweeper=optuna", "range(start,stop,step)"),
        ("hydra.run.dir=out.d", "--db and --out"),
        ("noise.relative=interval(0.01,0.1)", "range(start,stop,step)"),
        ("noise.relative=tag(log,interval(0.01,0.1))", "optimising sweepers"),
    ],
)
@pytest.mark.parametrize("multirun", [False, True])
def test_what_hydra_has_is_answered_with_what_to_use(override, expected, multirun, refusal_of):
    assert expected in refusal_of("experiment=synthetic", override, multirun=multirun)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1,0.35,0.1", [0.1, 0.2, 0.3]),
        ("0.1,0.8,0.35", [0.1, 0.45]),
        ("0.3,-0.1,-0.1", [0.3, 0.2, 0.1, 0.0]),
    ],
)
def test_a_range_counts_in_decimals(text, values, workdir):
    runs = compose_runs(["experiment=synthetic", f"noise.relative=range({text})"], multirun=True)
    assert [each.swept["noise.relative"] for each in runs] == values


def test_a_number_in_a_file_is_kept_as_written_where_text_is_wanted(write, settings_of, cli):
    write("a.yaml", "experiment: synthetic\nname: 1.10\ntags: [2.50]\nnoise.level: 0.10")
    got = settings_of("a.yaml", "style.labels.noise.relative=Шум, % (of peak)")
    assert (got.name, got.tags, got.noise.level) == ("1.10", ("2.50",), 0.1)
    assert got.style.labels == {"noise.relative": "Шум, % (of peak)"}
    assert "name: '1.10'" in cli("run", "a.yaml", "--cfg", "job").out

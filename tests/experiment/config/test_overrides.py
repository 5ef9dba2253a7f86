from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gravexp.errors import InputError
from gravexp.experiment.config.composition import compose_runs

BASE = "experiment=synthetic"
AWKWARD_PATHS = [
    "~/данные/профиль (1).csv",
    "a=b.csv",
    "line [2], west.csv",
    r"C:\Users\me\new data.txt",
    "2024",
    "o'clock #1.csv",
]


def swept(*arguments):
    return [each.swept for each in compose_runs([BASE, *arguments], multirun=True)]


@pytest.mark.parametrize("path", AWKWARD_PATHS)
def test_a_path_needs_no_quotes(path, settings_of):
    assert settings_of(BASE, f"data.file={path}").data.file == path


@pytest.mark.parametrize("name", ["a,b.csv", "${seed}.csv"])
def test_the_name_of_a_file_that_exists_is_taken_whole(name, workdir):
    (workdir / name).touch()
    [only] = compose_runs([BASE, f"data.file={name}"], multirun=True)
    assert only.settings.data.file == name


@pytest.mark.parametrize("column", ["Буге", "X, км", "Bouguer (µGal)", "Δg−1", "true", "range"])
@pytest.mark.parametrize("multirun", [False, True])
def test_a_column_name_is_taken_as_typed(column, multirun):
    [only] = compose_runs([BASE, f"data.value={column}"], multirun=multirun)
    assert only.settings.data.value == column


def test_values_are_read_by_the_type_of_their_key(settings_of):
    got = settings_of(
        BASE, "name=1.10", "data.x=2", "data.z='2'", "grid.z=[−500,-1e2]", "style.formats=pdf"
    )
    assert (got.name, got.data.x, got.data.z) == ("1.10", 2, "2")
    assert (got.grid.z, got.style.formats) == ((-500, -100), ("pdf",))


def test_lists_of_groups_take_any_letters_and_can_be_indexed(settings_of):
    got = settings_of(BASE, "bodies=[{name:рудное,density:0.3}]", "bodies.0.density=-0.1")
    assert (got.bodies[0].name, got.bodies[0].density) == ("рудное", -0.1)


def test_hydras_prefixes_are_understood(settings_of):
    got = settings_of(f"+{BASE}", "+seed=1", "++trials=2", "~noise.relative")
    assert (got.seed, got.trials, got.noise.relative) == (1, 2, None)


def test_a_key_refines_its_group_in_either_order(settings_of):
    one = settings_of(BASE, "grid.cell=25", "grid=section")
    assert one == settings_of("grid=section", "grid.cell=25", BASE)
    assert (one.grid.cell, one.grid.x) == (25, (0, 2000))


def test_a_sweep_is_every_combination():
    assert swept("seed=range(2)", "solver=montage,sampler", "trials=3") == [
        {"seed": seed, "solver": solver} for seed in (0, 1) for solver in ("montage", "sampler")
    ]


@pytest.mark.parametrize(
    ("override", "values"),
    [
        ("grid.x=[0,100],[0,200]", [[0, 100], [0, 200]]),
        ("seed=0,2", [0, 2]),
        ("grid.cell=50,100", [50, 100]),
        ("solver.compactness=0.0,2.0", [0, 2]),
        ("executor=glob(*)", ["dask", "local"]),
        ("data.file=~/а (1).csv,~/а (2).csv", ["~/а (1).csv", "~/а (2).csv"]),
    ],
)
def test_swept_values(override, values):
    assert swept(override) == [{override.split("=")[0]: value} for value in values]


@pytest.mark.parametrize(
    ("typed", "meant"), [("0,2", "0.2"), ("1,05", "1.05"), ("0,1,0,2", "0.1,0.2")]
)
def test_a_decimal_comma_is_not_swept(typed, meant, refusal_of):
    message = refusal_of(BASE, f"solver.compactness={typed}", multirun=True)
    assert f"Write solver.compactness={meant}," in message


def test_an_endless_sweep_is_refused(refusal_of):
    assert "more than 10,000 runs" in refusal_of(BASE, "seed=range(1000000000)", multirun=True)


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    st.sampled_from(["grid.x", "data.file", "data.x", "noise", "bodies", "seed", "name", "method"]),
    st.lists(
        st.sampled_from([*"[]{}(),:'\"\\~=$ я0.", "range(", "glob(", "${", "1e9"]), max_size=7
    ),
    st.booleans(),
)
def test_any_text_gives_settings_or_a_clear_error(key, pieces, multirun):
    with suppress(InputError):
        assert compose_runs([BASE, f"{key}={''.join(pieces)}"], multirun=multirun)

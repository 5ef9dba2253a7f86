from types import SimpleNamespace

from gravexp.report.comparison.keys import RUN, find_design


def design_of(*configs, swept=None, hashes=None):
    runs = [
        SimpleNamespace(
            id=number,
            name=None,
            config=config,
            sweep_id=swept and 1,
            swept=swept[number - 1] if swept else {},
        )
        for number, config in enumerate(configs, 1)
    ]
    return find_design(runs, {run.id: hashes[run.id - 1] if hashes else {} for run in runs})


def levels(keys):
    return {key.name: key.levels for key in keys}


def test_keys_are_found_without_bookkeeping_or_the_keys_that_come_with_a_solver():
    montage, sampler = {"kind": "montage", "starts": 9}, {"kind": "sampler", "chains": 4}
    design = design_of(
        {"solver": montage, "noise": {"level": 10.0}, "workers": 1, "name": "a"},
        {"solver": sampler, "noise": {"level": 10.0}, "workers": 2, "name": "b"},
        {"solver": montage, "noise": {"level": 2.5}, "workers": 1, "name": "c"},
    )
    assert levels(design.keys) == {"solver": ["montage", "sampler"], "noise.level": ["2.5", "10"]}
    assert design.slices(design.keys[0]) == {"noise.level=10": {"montage": [1], "sampler": [2]}}


def test_seeds_are_repeats_unless_nothing_else_varies():
    configs = [{"a": a, "seed": seed} for a in "xy" for seed in (0, 1)]
    assert design_of(*configs).settings() == {"a=x": [1, 2], "a=y": [3, 4]}
    assert levels(design_of(*configs[:2]).keys) == {"seed": ["0", "1"]}


def test_keys_that_change_together_are_not_told_apart():
    design = design_of({"a": 1, "b": [0, 1]}, {"a": 2, "b": None})
    assert levels(design.keys) == {RUN: ["#1", "#2"]}
    assert levels(design.tangled) == {"a": ["1", "2"], "b": ["[0,1]", "null"]}


def test_a_sweep_goes_by_the_keys_that_were_swept_not_those_that_follow():
    design = design_of({"a": 1, "b": 2}, {"a": 2, "b": 4}, swept=[{"a": 1}, {"a": 2}])
    assert levels(design.keys) == {"a": ["1", "2"]}


def test_an_input_file_that_changed_is_a_key():
    design = design_of({}, {}, hashes=[{"f.csv": "aaaa"}, {"f.csv": "bbbb"}])
    assert levels(design.keys) == {"content of f.csv": ["aaaa", "bbbb"]}


def test_copies_of_one_config_are_compared_as_runs():
    assert levels(design_of({"a": 1}, {"a": 1}).keys) == {RUN: ["#1", "#2"]}


def test_numbers_that_a_range_summed_are_tidy():
    values = [-0.1, 2.7755575615628914e-17, 0.1 + 0.2]
    design = design_of(*({"a": value} for value in values))
    assert levels(design.keys) == {"a": ["-0.1", "0", "0.3"]}
    assert levels(design_of({"a": [0, 0.1 + 0.7]}, {"a": 1}).keys) == {"a": ["[0,0.8]", "1"]}

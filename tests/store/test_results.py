"""What is written is what is read."""

import hashlib
import io
import zlib
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as npst

from gravexp.errors import InputError
from gravexp.store.digest import differences, result_digest
from gravexp.store.records import Note, Pick, SupportRows, TrialResult
from tests.store.samples import add_run, execute, sample_result

NAMES = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=6)
NUMBERS = st.dictionaries(NAMES, st.floats(), max_size=3)
CELLS = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), NAMES)
RESULTS = st.builds(
    TrialResult,
    metrics=NUMBERS,
    arrays=st.dictionaries(
        NAMES, npst.arrays(npst.scalar_dtypes(), npst.array_shapes(min_dims=0, min_side=0))
    ),
    tables=st.dictionaries(NAMES, st.lists(st.dictionaries(NAMES, CELLS), max_size=2), max_size=2),
    picks=st.lists(
        st.builds(Pick, NAMES, st.integers(0, 10**6), st.floats(), NUMBERS, NUMBERS),
        unique_by=lambda pick: pick.criterion,
        max_size=3,
    ),
    notes=st.lists(st.builds(Note, NAMES), max_size=2),
    supports=st.none(),
    pairing=NAMES,
)


def round_trip(database, result):
    run = add_run(database)
    database.write_trial(run, 0, result)
    return database.result(run, 0)


def test_a_result_comes_back_whole_and_in_order(database):
    result = sample_result(supports=2500)
    stored = round_trip(database, result)
    np.testing.assert_equal(asdict(stored), asdict(result))
    assert list(stored.metrics) == ["supports", "best_misfit"]
    assert list(stored.arrays) == ["stations", "localization"]
    assert list(stored.picks[0].judged) == ["wald", "laplace"]


@settings(
    max_examples=25,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(result=RESULTS)
def test_any_result_keeps_its_digest(database, result):
    stored = round_trip(database, result)
    assert differences(result, stored) == []
    assert database.digests("last") == {0: result_digest(stored)}


def test_nan_and_infinities_survive_everywhere(database):
    odd = np.array([np.nan, np.inf, -np.inf, 5e-324, 1.7976931348623157e308])
    named = dict(zip("abcde", odd, strict=True))
    result = TrialResult(
        metrics=named,
        arrays={"odd": odd},
        tables={"odd": [named | {"none": None, "text": "nan"}]},
        picks=[Pick(name, 0, value, named, named) for name, value in named.items()],
        supports=SupportRows(np.ones((5, 1, 1), np.uint8), odd, odd, odd[:, None], odd[:, None]),
    )
    np.testing.assert_equal(asdict(round_trip(database, result)), asdict(result))
    np.testing.assert_equal(database.metrics("last").loc[0].to_numpy(), odd)
    np.testing.assert_equal(database.picks("last")["score"].to_numpy(), odd)


def test_numpy_scalars_are_stored_as_plain_values(database):
    row = {"a": np.float32(0.5), "b": np.int64(3), "c": np.True_, "d": np.str_("x")}
    pick = Pick("wald", np.int64(1), np.float32(2))
    result = TrialResult({"ok": np.True_}, tables={"t": [row]}, picks=[pick])
    stored = round_trip(database, result)
    assert stored.tables == {"t": [{"a": 0.5, "b": 3, "c": True, "d": "x"}]}
    assert (stored.metrics, stored.picks) == ({"ok": 1.0}, [Pick("wald", 1, 2.0)])
    assert result_digest(stored) == result_digest(result)


def test_an_empty_ensemble_keeps_its_shapes(database):
    stored = round_trip(database, sample_result(supports=0)).supports
    assert stored.bits.shape == (0, 2, 3)
    assert stored.background.shape == (0, 3)


def test_frames_line_up_with_the_trials(database):
    run = add_run(database, trials=4)
    first, last = sample_result(0), replace(sample_result(3), metrics={}, tables={})
    database.write_trial(run, 3, last)
    database.record_failure(run, 1, "boom")
    database.write_trial(run, 0, first)

    metrics = database.metrics(run)
    assert list(metrics.index) == [0, 3]
    assert metrics.loc[0].to_dict() == first.metrics
    assert metrics.loc[3].isna().all()
    assert database.picks(run).to_dict("records") == [
        {"trial": trial, "criterion": p.criterion, "candidate": p.candidate, "score": p.score}
        | p.metrics
        for trial, result in ((0, first), (3, last))
        for p in result.picks
    ]
    cross = database.cross_scores(run).set_index(["trial", "judged_by", "chosen_by"])["value"]
    assert (cross[3, "wald", "laplace"], cross[3, "laplace", "wald"]) == (1, 2.5)
    drilling = database.table(run, "drilling")
    assert drilling.to_dict("records") == [{"trial": 0} | first.tables["drilling"][0]]
    assert list(database.notes(run)["level"]) == ["info", "warning"] * 2
    assert database.trials(run)["status"].to_dict() == {0: "done", 1: "failed", 3: "done"}


def test_frames_of_a_run_without_trials_are_empty_but_have_columns(database):
    run = add_run(database)
    assert database.metrics(run).empty
    assert list(database.picks(run)) == ["trial", "criterion", "candidate", "score"]
    assert list(database.table(run, "drilling")) == ["trial"]


def test_equal_arrays_are_stored_once_as_compressed_npy(database, target):
    zeros = np.zeros((100, 100))
    run = add_run(database)
    database.write_trial(run, 0, TrialResult(arrays={"a": zeros, "b": np.asfortranarray(zeros)}))
    database.write_trial(run, 1, TrialResult(arrays={"c": zeros}))
    [(content,)] = execute(target, "SELECT content FROM blobs")
    assert len(content) < zeros.nbytes / 50
    np.testing.assert_equal(np.load(io.BytesIO(zlib.decompress(content))), zeros)
    assert list(database.arrays(run, 0, ["b", "absent"])) == ["b"]


def test_input_files_come_back_with_their_hashes(database):
    files = {"~/профиль (1).csv": b"x,g\n\0\xff", "empty": b""}
    run = add_run(database, files=files)
    assert database.input_files(run) == files
    assert database.input_hashes(run) == {
        path: hashlib.sha256(content).hexdigest() for path, content in files.items()
    }


def test_a_trial_that_cannot_be_stored_leaves_nothing(database, target):
    run = add_run(database)
    pickled = replace(sample_result(), arrays={"objects": np.array([{}], dtype=object)})
    with pytest.raises(ValueError, match="allow_pickle"):
        database.write_trial(run, 0, pickled)
    assert database.pending_trials(run) == [0, 1, 2]
    assert execute(target, "SELECT count(*) FROM supports") == [(0,)]


def test_a_failure_is_kept_until_a_result_replaces_it(database):
    run = add_run(database, trials=2)
    database.write_trial(run, 0, TrialResult())
    database.record_failure(run, 1, "Traceback\nValueError: \0 \udcff")
    assert database.failures(run) == {1: "Traceback\nValueError: \\x00 \\udcff"}
    assert database.pending_trials(run) == [1]
    database.write_trial(run, 1, sample_result())
    assert (database.failures(run), database.pending_trials(run)) == ({}, [])


@pytest.mark.parametrize(
    ("trial", "message"),
    [(0, "no supports"), (1, "failed.*: boom"), (2, "not finished"), (10**30, "0 to 2")],
)
def test_asking_for_supports_that_are_not_there_says_why(database, trial, message):
    run = add_run(database)
    database.write_trial(run, 0, TrialResult())
    database.record_failure(run, 1, "Traceback\nboom\n")
    with pytest.raises(InputError, match=message):
        database.supports(run, trial)


def test_trials_written_together_are_those_written_one_by_one(database):
    together, apart = add_run(database, trials=4), add_run(database, trials=4)
    many = {f"a{n}": np.arange(n) for n in range(1000)}  # more than one statement can ask about
    results = [sample_result(0), TrialResult(), TrialResult(arrays=many), sample_result(1)]
    database.write_trials([(together, n, result, 0.5) for n, result in enumerate(results)])
    for number, result in enumerate(results):
        database.write_trial(apart, number, result, 0.5)
        assert not differences(result, database.result(together, number))
    assert database.digests(together) == database.digests(apart)

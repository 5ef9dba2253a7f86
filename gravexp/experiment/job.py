"""A job is all that the trials of one run depend on: its settings and its input files."""

import time
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from gravexp.errors import GravexpError, InputError
from gravexp.experiment.config.validation import validate
from gravexp.experiment.method import Trial, load_method
from gravexp.experiment.settings.base import input_files
from gravexp.experiment.settings.run import RunSettings
from gravexp.formats.files import errors_in, read_input
from gravexp.store.records import TrialResult


@dataclass(frozen=True)
class Failure:
    """Why a trial gave no result."""

    message: str
    traceback: str
    bad_input: bool

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        expected = isinstance(error, GravexpError)
        message = str(error) if expected else f"{type(error).__name__}: {error}"
        trace = "".join(traceback.format_exception(error))
        return cls(message, trace, isinstance(error, InputError))


@dataclass(frozen=True)
class Outcome:
    result: TrialResult | Failure
    seconds: float = 0.0


@dataclass(frozen=True)
class Job:
    settings: RunSettings
    files: Mapping[str, bytes]

    @classmethod
    def from_config(cls, config: dict[str, Any], files: Mapping[str, bytes]) -> "Job":
        """The job of a resolved config. A first run starts here too, just as a rerun does."""
        return cls(validate(load_method(config["method"]).settings, config), files)

    @property
    def config(self) -> dict[str, Any]:
        return self.settings.model_dump(mode="json")

    def check(self) -> None:
        """Raise `InputError` for what the method can tell is wrong without running a trial."""
        load_method(self.settings.method).check(Trial(self.settings, 0, self.files))

    def run_trial(self, number: int, threads: int) -> Outcome:
        trial = Trial(self.settings, number, self.files, threads)
        started = time.perf_counter()
        try:
            result = load_method(self.settings.method).run(trial)
        except Exception as error:
            return Outcome(Failure.of(error))
        return Outcome(result, time.perf_counter() - started)


def prepare_jobs(
    all_settings: list[RunSettings], in_memory: Mapping[str, bytes] | None = None
) -> list[Job]:
    """Read each input file once and check every job, so that a sweep fails before any work."""
    contents = dict(in_memory or {})
    jobs = []
    for settings in all_settings:
        named = dict(input_files(settings))
        for key, path in named.items():
            if path not in contents:
                with errors_in(key):
                    contents[path] = read_input(path)
        files = {path: contents[path] for path in named.values()}
        jobs.append(Job.from_config(settings.model_dump(mode="json"), files))
        jobs[-1].check()
    return jobs


def limit_blas() -> threadpool_limits:
    """Hold BLAS to one thread: its sums, and so the results, vary with its thread count."""
    import scipy.linalg  # noqa: F401  SciPy has its own BLAS, which must be loaded to be limited

    return threadpool_limits(1)

"""A job is all that the trials of one run depend on: its settings and its input files."""

import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from gravexp.errors import OUT_OF_MEMORY, GravexpError, InputError
from gravexp.experiment.config.plugin_settings import plugins_in, run_settings
from gravexp.experiment.method import Trial, load_method
from gravexp.experiment.settings.base import InputFile, input_files, marked
from gravexp.experiment.settings.run import RunSettings
from gravexp.experiment.stopwatch import Stopwatch
from gravexp.experiment.true_metres import in_true_metres
from gravexp.formats.files import errors_in, read_input
from gravexp.plugins.registry import Plugin, plugin_traceback
from gravexp.store.records import TrialResult
from gravexp.threads import is_blas_born_single


@dataclass(frozen=True)
class Failure:
    """Why a trial gave no result."""

    message: str
    traceback: str
    bad_input: bool
    in_plugin: str = ""
    """The user's own part of the traceback, if their code failed."""

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        expected = isinstance(error, GravexpError)
        message = str(error) if expected else f"{type(error).__name__}: {error}"
        trace = "".join(traceback.format_exception(error))
        if isinstance(error, MemoryError):
            return cls(OUT_OF_MEMORY, trace, bad_input=True)
        own = "" if expected else plugin_traceback(error)
        return cls(message, trace, isinstance(error, InputError), own)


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
        settings = run_settings(config)
        for _, file in marked(settings, InputFile):
            file.content = files[file]
        return cls(settings, files)

    @property
    def config(self) -> dict[str, Any]:
        return self.settings.model_dump(mode="json")

    @property
    def users_plugins(self) -> list[Plugin]:
        return [plugin for plugin in plugins_in(self.settings) if plugin.source]

    def check(self) -> None:
        """Raise `InputError` for what the method can tell is wrong without running a trial."""
        trial = Trial(self.settings, self.settings.numbers[0], self.files)
        in_true_metres(load_method(self.settings.method).check, trial)

    def run_trial(self, number: int, threads: int) -> Outcome:
        trial = Trial(self.settings, number, self.files, threads)
        stopwatch = Stopwatch(threads)
        try:
            result = in_true_metres(load_method(self.settings.method).run, trial)
        except (Exception, SystemExit) as error:
            return Outcome(Failure.of(error))
        return Outcome(result, stopwatch.seconds)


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
        with limit_blas():  # a trial may reuse what its check computed
            jobs[-1].check()
    return jobs


def limit_blas() -> threadpool_limits:
    """Hold BLAS to one thread: its sums, and so the results, vary with its thread count."""
    if not is_blas_born_single():
        import scipy.linalg  # noqa: F401  SciPy's own BLAS must be loaded to be limited

    return threadpool_limits(1)

"""The contract between the runner and a method."""

import hashlib
import pkgutil
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from gravexp.errors import InputError
from gravexp.experiment.settings.run import RunSettings
from gravexp.plugins.registry import METHODS, Plugin
from gravexp.store.records import TrialResult

S = TypeVar("S", bound=RunSettings)
S_co = TypeVar("S_co", bound=RunSettings, covariant=True)


@dataclass(frozen=True)
class Trial(Generic[S_co]):
    """All that a trial may depend on."""

    settings: S_co
    number: int
    files: Mapping[str, bytes] = field(default_factory=dict)
    """The content of every input file, keyed by its path as the settings give it."""
    threads: int = 1
    """How many threads it may use. Its result must not depend on this."""

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream that depends only on the seed, the trial's number and the purpose."""
        key = (self.number, zlib.crc32(purpose.encode()))
        return np.random.default_rng(np.random.SeedSequence(self.settings.seed, spawn_key=key))


@dataclass(frozen=True)
class Method(Generic[S]):
    """A kind of trial. A method's folder, or a plug-in's file, defines it as `METHOD`."""

    settings: type[S]
    run: Callable[[Trial[S]], TrialResult]
    check: Callable[[Trial[S]], object] = lambda trial: None
    """A quick look at the first trial before a run is made, to raise `InputError` early."""


def load_method(name: str) -> Method[Any]:
    """A method that is registered. No other is imported, so a config cannot run code."""
    plugin = METHODS.find(name)
    if (base := plugin.traits.get("builds_on")) and base not in METHODS:
        raise InputError(f"method: {name} builds on {base}, which is absent.")
    return _method_of(plugin)


@cache
def _method_of(plugin: Plugin) -> Method[Any]:
    defined, traits = plugin.function, plugin.traits
    if not callable(defined):
        return pkgutil.resolve_name(defined) if isinstance(defined, str) else defined

    def run(trial: Trial[Any]) -> TrialResult:
        options = dict(getattr(trial.settings, plugin.name)) if plugin.parameters else {}
        result = defined(trial, **options)
        if isinstance(result, Mapping):
            return TrialResult({name: float(value) for name, value in result.items()})
        if not isinstance(result, TrialResult):
            raise InputError(f"{plugin.name} must return a TrialResult or a dictionary of metrics.")
        return result

    return Method(traits["settings"] or RunSettings, run, traits["check"] or (lambda trial: None))


def pairing_key(*arrays: NDArray[Any]) -> str:
    """A digest of a trial's truth and data, for `TrialResult.pairing`."""
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array).tobytes())
    return digest.hexdigest()[:16]

"""The contract between the runner and a method."""

import hashlib
import importlib
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from gravexp.catalogue import method_modules
from gravexp.errors import InputError
from gravexp.experiment.settings.run import RunSettings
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
    """A kind of trial. Each module of `methods` defines one, as `METHOD`."""

    settings: type[S]
    run: Callable[[Trial[S]], TrialResult]
    check: Callable[[Trial[S]], object] = lambda trial: None
    """Called with trial 0 before a run is created, to raise `InputError` early. It is quick."""


def method_names() -> list[str]:
    return sorted(method_modules())


@cache
def load_method(name: str) -> Method[Any]:
    """Import a method by name. Only packaged modules qualify, so a config cannot run code."""
    if name not in method_names():
        raise InputError(f"method: there is no {name!r}; choose from {', '.join(method_names())}.")
    return importlib.import_module(method_modules()[name][0]).METHOD


def pairing_key(*arrays: NDArray[Any]) -> str:
    """A digest of a trial's truth and data, for `TrialResult.pairing`."""
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array).tobytes())
    return digest.hexdigest()[:16]

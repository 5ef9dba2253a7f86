"""A method for testing the runner: it takes no time unless asked to, and fails on request."""

import os
import time
from pathlib import Path

import numpy as np

from gravexp.errors import InputError
from gravexp.experiment.method import Method, pairing_key
from gravexp.experiment.settings.base import FilePath
from gravexp.experiment.settings.run import RunSettings
from gravexp.store.records import Note, Pick, TrialResult
from gravexp.threads import stop_if_asked


class ToySettings(RunSettings):
    method: str = "toy"
    report: bool = False
    file: FilePath | None = None
    scale: float = 1.0
    size: int = 8
    pure: bool = True
    orders: str = "orders"
    """A folder in which a file hold-N, crash-N or refuse-N tells trial N what to do."""


def check(trial):
    if trial.settings.scale < 0:
        raise InputError("scale: the toy cannot be negative.")


def run(trial):
    settings = trial.settings
    obey(Path(settings.orders), trial.number)
    draws = trial.rng("draws").normal(size=settings.size) * settings.scale
    metrics = {"power": float(draws @ draws), "bytes": float(sum(map(len, trial.files.values())))}
    if not settings.pure:
        metrics["clock"] = time.time()
    return TrialResult(
        metrics=metrics,
        arrays={"draws": draws},
        picks=[Pick("largest", int(np.argmax(draws)), float(draws.max()))],
        notes=[
            Note(f"The first draw is {draws[0]:.2f}.", "warning" if trial.number % 2 else "info")
        ],
        pairing=pairing_key(draws),
    )


def obey(orders, number):
    if (orders / f"crash-{number}").exists():
        raise ZeroDivisionError("as ordered")
    if (orders / f"refuse-{number}").exists():
        raise InputError("size: refused as ordered.")
    hold = orders / f"hold-{number}"
    if hold.exists():
        (orders / f"holding-{number}-{os.getpid()}").touch()
        deadline = time.monotonic() + 120
        while hold.exists() and time.monotonic() < deadline:
            stop_if_asked()
            time.sleep(0.01)


METHOD = Method(ToySettings, run, check)

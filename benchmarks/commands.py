"""The wall time and peak memory of whole commands, as a user would start them."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from results import Row, seconds
from surveys import generated


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def cost_of(words: list[str], folder: str, source: Path | None = None, **variables: str) -> Cost:
    """Of `gravexp WORDS` in a folder, start-up included; of the checkout `source` if given."""
    command = [sys.executable, "-m", "gravexp", *words, "--db", "results.db"]
    environment = os.environ | variables | ({"PYTHONPATH": str(source.resolve())} if source else {})
    with tempfile.TemporaryFile("w+") as said:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        spent = time.perf_counter() - start
        if status:
            said.seek(0)
            raise RuntimeError(f"gravexp {' '.join(words)} failed:\n{said.read()}")
    return Cost(spent, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6))


def invert_words(folder: str, stations: np.ndarray, values: np.ndarray, **told: float) -> list[str]:
    """Write a survey into the folder, and give the command that inverts it."""
    header = "x,z,gravity" if stations.shape[1] == 2 else "x,y,z,gravity"
    table = np.column_stack([stations, values])
    np.savetxt(Path(folder, "survey.csv"), table, "%.5f", ",", header=header, comments="")
    return ["invert", "survey.csv", *(f"--{name}={value:.5f}" for name, value in told.items())]


def commands(arguments: argparse.Namespace) -> list[Row]:
    """The first `invert` with nothing compiled, the second, and the study; all with reports."""
    ours = _newcomers_times(None, arguments.quick)
    rows = [{"Command": name, "Time": seconds(spent)} for name, spent in ours.items()]
    if arguments.earlier:
        earlier = _newcomers_times(arguments.earlier, arguments.quick)
        for row, (name, spent) in zip(rows, earlier.items(), strict=True):
            row |= {"The earlier version": seconds(spent), "Ratio": f"{ours[name] / spent:.2f}"}
    return rows


def _newcomers_times(source: Path | None, quick: bool) -> dict[str, float]:
    case, trials = generated(2, 1)[0], 10 if quick else 100
    with tempfile.TemporaryDirectory() as folder:
        cache = {} if quick else {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
        told = {"density": case.density, "noise": case.noise}
        invert = invert_words(folder, case.stations, case.values, **told)
        study = ["run", "experiment=criteria_study"]

        def spent(*words: str) -> float:
            return cost_of(list(words), folder, source, **cache).seconds

        times = {"The first `invert`": spent(*invert), "The second": spent(*invert)}
        spent(*study, "trials=1", "report=false")  # compiles what is left
        return times | {
            f"The study, {trials} trials": min(spent(*study, f"trials={trials}") for _ in range(2))
        }

"""The wall time and peak memory of whole commands, as a user would start them."""

import argparse
import compileall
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

import gravexp

_REPEATS = 3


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
    """The first `invert` with nothing compiled, the second, and the study; all with reports.

    The versions take turns, so that both meet the machine in the same state.
    """
    sources = [Path(gravexp.__file__).parents[1], *filter(None, [arguments.earlier])]
    case, trials = generated(2, 1)[0], 10 if arguments.quick else 100
    with tempfile.TemporaryDirectory() as scratch:
        folders = [tempfile.mkdtemp(dir=scratch) for _ in sources]
        for source, folder in zip(sources, folders, strict=True):
            compileall.compile_dir(source / "gravexp", quiet=1)  # as installing does
            told = {"density": case.density, "noise": case.noise}
            invert = invert_words(folder, case.stations, case.values, **told)

        def spent(words: list[str], caches: list[int]) -> np.ndarray:
            turns = [
                cost_of(words, folder, source, NUMBA_CACHE_DIR=f"{folder}/{cache}").seconds
                for cache in caches
                for source, folder in zip(sources, folders, strict=True)
            ]
            return np.median(np.reshape(turns, (len(caches), -1)), axis=0)

        repeats = 1 if arguments.quick else _REPEATS
        cold, warm = list(range(repeats)), [0] * repeats
        times = {"The first `invert`": spent(invert, cold), "Later ones": spent(invert, warm)}
        study = ["run", "experiment=criteria_study"]
        spent([*study, "trials=1", "report=false"], [0])  # compiles what is left
        times[f"The study, {trials} trials"] = spent([*study, f"trials={trials}"], warm)
    return [{"Command": name} | _beside(*each) for name, each in times.items()]


def _beside(ours: float, earlier: float | None = None) -> Row:
    if earlier is None:
        return {"Time": seconds(ours)}
    ratio = f"**{ours / earlier:.2f}**"
    return {"Time": seconds(ours), "The earlier version": seconds(earlier), "Ratio": ratio}

"""Turning what Python callers pass into what a config file or a command line could hold."""

import json
import os
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import FunctionType
from typing import Any

import numpy as np

from gravexp.errors import InputError

_COORDINATES = {1: ["x"], 2: ["x", "z"], 3: ["x", "y", "z"]}


def plain(value: Any) -> Any:
    """Paths, NumPy values, tuples and ranges become text, numbers and lists."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, FunctionType):  # a plug-in, as in solver=damped
        return value.__name__
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [plain(item) for item in value]
    return value


def survey_csv(survey: Any) -> bytes:
    """A table or `(stations, values)` as a file, with every digit, for the run to store."""
    import pandas as pd

    try:
        table = pd.DataFrame(_columns(*survey) if isinstance(survey, tuple | list) else survey)
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "survey: give a path, a table of columns of equal length, or (stations, values) "
            "with a row of x, z or of x, y, z for each value."
        ) from None
    return table.to_csv(index=any(table.index.names)).encode()  # a named index is a column


def equivalent_command(words: Sequence[str], values: Mapping[str, Any], *, multirun: bool) -> str:
    """The command line that asks for the same, to be stored with the run."""
    settings = {key: value for key, value in values.items() if key != "sweep"}
    swept = as_sweep(values.get("sweep") or {})
    return shlex.join(
        ["gravexp", "run", *words, *as_overrides(settings), *swept, *["-m"] * multirun]
    )


def as_sweep(axes: Mapping[str, Iterable[Any]]) -> list[str]:
    """The values of each key as a `key=a,b,c` text."""
    return [f"{key}={','.join(map(_literal, options))}" for key, options in axes.items()]


def as_overrides(values: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """Nested settings as `key=value` texts."""
    for key, value in values.items():
        if isinstance(value, dict):
            yield from as_overrides(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}={_literal(value)}"


def _columns(stations: Any, values: Any) -> dict[str, Any]:
    coordinates = np.atleast_2d(np.asarray(stations, dtype=float).T)
    names = [f"{name} (m)" for name in _COORDINATES[len(coordinates)]]
    return dict(zip(names, coordinates, strict=True)) | {"value": np.asarray(values, dtype=float)}


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{_literal(item)}' for key, item in value.items())}}}"
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, str):
        return value if re.fullmatch(r"(?!\d)[\w./-]+", value) else f'"{value}"'
    return json.dumps(value)

"""Models that were made elsewhere, scored as the answers of a solver.

`prepare_import` puts them on their trials' grids, in one file that the new run stores. The solver
`imported` finds its model there by the data, so it is never scored against another survey.
"""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from gravexp.errors import InputError
from gravexp.experiment.settings.base import FilePath
from gravexp.experiment.true_metres import back_in_true_metres
from gravexp.formats.files import damage_reported, errors_in
from gravexp.formats.models import read_model, resampled
from gravexp.methods.bodies.ensemble.task import Task
from gravexp.physics.grid import Grid
from gravexp.plugins import decorators
from gravexp.store.records import TrialResult

_STORED_AS = "imported_models.npz"
_GREATEST_CONTRAST, _LEAST_DENSITY = 20.0, 1.5
"""In g/cm³: no rock's contrast is above the first, and no host's density below the second."""


@decorators.solver
def imported(task: Task, file: FilePath) -> tuple[np.ndarray, np.ndarray]:
    """The model that `gravexp import` stored for these data."""
    with errors_in(file), damage_reported("file of imported models"):
        stored = dict(np.load(io.BytesIO(file.content)))  # type: ignore[attr-defined]
        surveys, values = stored["observed"], task.site.values
    for number, observed in enumerate(surveys):
        models = stored[f"models_{number}"]
        if models.shape[1] == task.problem.cells and _are_same(observed, values):
            return models, stored[f"weights_{number}"]
    raise InputError(
        "The model was imported for other data or another grid than this trial now has. Run the "
        "trial anew, and make the model from its export."
    )


def prepare_import(
    config: dict[str, Any], trials: Mapping[str, TrialResult], **reading: Any
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The config and the files of the run that scores each file's model on its trial.

    `config` is that of the trials' run, and `reading` holds the options of `read_model`.
    """
    arrays, surveys = {}, list[np.ndarray]()
    for number, (path, result) in enumerate(trials.items()):
        if any(_are_same(result.arrays["observed"], earlier) for earlier in surveys):
            raise InputError("These trials have the same data; import each model by itself.")
        surveys.append(result.arrays["observed"])
        arrays[f"models_{number}"], arrays[f"weights_{number}"] = _on_grid(path, result, reading)
    stream = io.BytesIO()
    np.savez_compressed(stream, observed=surveys, **arrays)
    kept = {key: value for key, value in config.items() if key != config["solver"]["kind"]}
    changed = {"solver": config["solver"] | {"kind": "imported"}, "imported": {"file": _STORED_AS}}
    return kept | changed | _fixed_grid(config, result), {_STORED_AS: stream.getvalue()}


def _on_grid(path: str, result: TrialResult, reading: Mapping[str, Any]) -> tuple[Any, Any]:
    """As in an export, a NumPy file is in true metres, and the others on the survey's map."""
    is_numpy = path.lower().endswith((".npz", ".npy"))
    grid = Grid.from_array((back_in_true_metres(result) if is_numpy else result).arrays["grid"])
    model = read_model(path, grid.size, **reading)
    with errors_in(path):
        values = resampled(model, [grid.edges(axis) for axis in range(grid.ndim)])
        if values.dtype.kind == "f" and result.tables["bodies"][0]["density_low"] is not None:
            _require_contrasts(np.abs(values[values != 0]), values.size)
    return values, np.ones(len(values)) if model.weights is None else model.weights


def _require_contrasts(sizes: np.ndarray, cells: int) -> None:
    if sizes.max(initial=0) > _GREATEST_CONTRAST:
        raise InputError(
            f"its values reach {sizes.max():.4g}, too much for a contrast in g/cm³. For kg/m³, "
            "give --scale 0.001."
        )
    if len(sizes) > cells / 2 and np.median(sizes) > _LEAST_DENSITY:
        raise InputError(
            f"its values are about {np.median(sizes):.3g} throughout, like densities. Subtract "
            "the host rock's, to make them contrasts."
        )


def _fixed_grid(config: Mapping[str, Any], result: TrialResult) -> dict[str, Any]:
    """The automatic grid of a measured survey follows the solver's answer; this must not."""
    is_measured = config["data"]["file"] or config["magnetics"]["data"]["file"]
    if not is_measured or config["grid"]["mesh"]:
        return {}
    grid = Grid.from_array(result.arrays["grid"])
    names = "xyz" if grid.ndim == 3 else "xz"
    limits = {name: grid.edges(axis)[[0, -1]].tolist() for axis, name in enumerate(names)}
    if all(config["grid"][key] for key in (*names, "cell")):
        return {}
    cell = back_in_true_metres(result).arrays["grid"][1].tolist()
    return {"grid": config["grid"] | limits | {"cell": cell}}


def _are_same(one: np.ndarray, other: np.ndarray) -> bool:
    return one.shape == other.shape and np.allclose(one, other, rtol=0, atol=1e-9 * np.ptp(one))

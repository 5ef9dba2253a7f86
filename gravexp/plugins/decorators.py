"""The decorators that register a function under its name. Each returns the function unchanged.

Parameters after those that gravexp passes are the plug-in's own settings. Given
`def damped(task, damping: float = 0.1)`, the key `damped.damping` validates and sweeps like any
other.
"""

from collections.abc import Callable
from typing import Any

from gravexp.errors import InputError
from gravexp.plugins.registry import (
    CRITERIA,
    METHODS,
    NOISE_MODELS,
    SHAPE_FAMILIES,
    SOLVERS,
    Registry,
)

Function = Callable[..., Any]


def solver(function: Function | None = None, /, *, check: Function | None = None) -> Any:
    """Register `function(task)` for `solver=NAME`.

    The `task` gives the `cells` and `stations` in m, the `observed` data and their `noise` in mGal
    or nT, the `contrast` in g/cm³ or SI, the `sensitivity` (cells × stations) and an `rng`. Return
    boolean supports (n × cells), or one contrast for each cell, which is then cut into a body.
    `check(open_cells)` is called with a mask before a run is made, to raise `InputError` early.

    >>> import gravexp, numpy as np
    >>> @gravexp.solver
    ... def damped(task, damping: float = 0.01):
    ...     gram = task.sensitivity.T @ task.sensitivity
    ...     gram += damping * gram.diagonal().mean() * np.eye(len(gram))
    ...     return task.sensitivity @ np.linalg.solve(gram, task.observed)
    >>> run = gravexp.run(experiment="synthetic", solver="damped", report=False, quiet=True)
    >>> bool(0 <= run.metrics().iou[0] <= 1)
    True
    """
    return _register(SOLVERS, function, check=check)


def criterion(
    function: Function | None = None, /, *, maximise: bool = True, in_gain_units: bool = True
) -> Any:
    """Register `function(outcomes)` for `criteria.names=[NAME]`.

    The rows of `outcomes.gain` are some of the candidates, and its columns all the states, whose
    probabilities are `outcomes.states.probabilities`. Return a score for each row. With
    `in_gain_units`, a score of overlaps, which are counts of cells, is reported in m² or m³.

    >>> import gravexp, numpy as np
    >>> @gravexp.criterion(maximise=True)
    ... def lower_quartile(outcomes):
    ...     return np.quantile(outcomes.gain, 0.25, axis=1)
    """
    return _register(CRITERIA, function, maximise=maximise, in_gain_units=in_gain_units)


def noise_model(function: Function | None = None, /, *, correlation: Function | None = None) -> Any:
    """Register `function(rng, stations)` for `noise=NAME`.

    `stations` has a row x, (y,) z in m for each station. Return one error for each, of zero mean
    and unit variance; gravexp scales them to the noise level. `correlation(stations, length)`
    gives a matrix that independent errors are then made to follow, and that the likelihood uses.

    >>> import gravexp
    >>> @gravexp.noise_model
    ... def student(rng, stations, freedom: int = 4):
    ...     return rng.standard_t(freedom, len(stations)) * (1 - 2 / freedom) ** 0.5
    """
    return _register(NOISE_MODELS, function, correlation=correlation)


def shape_family(function: Function | None = None, /, *, tapered: bool = False) -> Any:
    """Register `function(rng)` for `body.truth.family=NAME`.

    Return the corners (n × 2) of a cross-section, across and up, in any unit: gravexp gives it a
    size, a depth and a position. In 3D it runs along a random strike, and if it is `tapered` it
    thins out towards its ends.

    >>> import gravexp
    >>> @gravexp.shape_family
    ... def wedge(rng):
    ...     return [(0, 0), (rng.uniform(2, 4), 0), (0, -1.5)]
    """
    return _register(SHAPE_FAMILIES, function, tapered=tapered)


def method(
    function: Function | None = None,
    /,
    *,
    settings: type | None = None,
    check: Function | None = None,
    page: Function | None = None,
    export: Function | None = None,
) -> Any:
    """Register `function(trial)` for `method=NAME`: a whole kind of trial.

    It draws from `trial.rng(purpose)` and returns a `TrialResult`, or just a dictionary of
    metrics. `settings` is a subclass of `RunSettings` with further keys. `check(trial)` raises
    `InputError` before a run is made, `page(context)` builds the report's `Page`, and
    `export(result, title)` the `Product` that exports are written from.

    >>> import gravexp
    >>> @gravexp.method
    ... def dice(trial, throws: int = 10):
    ...     return {"mean": trial.rng("dice").integers(1, 7, throws).mean()}
    >>> run = gravexp.run(method="dice", dice={"throws": 5000}, report=False, quiet=True)
    >>> round(float(run.metrics()["mean"][0]), 1)
    3.5
    """
    return _register(METHODS, function, settings=settings, check=check, page=page, export=export)


def _register(registry: Registry, function: Function | None, **traits: Any) -> Any:
    def decorate(decorated: Function) -> Function:
        if not callable(decorated):
            raise InputError(f"A {registry.kind}'s decorator takes its options by keyword.")
        registry.add(getattr(decorated, "__name__", ""), decorated, **traits)
        return decorated

    return decorate if function is None else decorate(function)

"""Find, store and appraise the whole family of bodies that fit a gravity anomaly.

import gravexp

run = gravexp.invert("profile.csv", density=0.3, noise=0.02)
print(run.table("drilling"))
run.export("bodies.npz")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gravexp.errors import GravexpError, InputError

if TYPE_CHECKING:
    from gravexp.api.functions import (
        compare,
        inspect,
        invert,
        list_runs,
        open_run,
        results,
        run,
        sweep,
    )
    from gravexp.api.handle import Run
    from gravexp.plugins.decorators import criterion, method, noise_model, shape_family, solver

__all__ = [
    "GravexpError",
    "InputError",
    "Run",
    "compare",
    "criterion",
    "inspect",
    "invert",
    "list_runs",
    "method",
    "noise_model",
    "open_run",
    "results",
    "run",
    "shape_family",
    "solver",
    "sweep",
]
_HOMES = {"Run": "api.handle"} | dict.fromkeys(
    ("criterion", "method", "noise_model", "shape_family", "solver"), "plugins.decorators"
)


def __getattr__(name: str) -> Any:
    """Import on first use, so that the numerical packages load without Hydra or SQLAlchemy."""
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"gravexp.{_HOMES.get(name, 'api.functions')}"), name)


def __dir__() -> list[str]:
    return __all__

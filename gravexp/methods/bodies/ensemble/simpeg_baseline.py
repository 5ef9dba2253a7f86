"""`solver=simpeg`: one sparse (IRLS) inversion, set up as SimPEG's tutorials do, as a baseline."""

from typing import Annotated

import numpy as np
from pydantic import Field

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.methods.bodies.ensemble.task import Task
from gravexp.plugins import decorators

Norm = Annotated[float, Field(ge=0, le=2)]


def _require_simpeg(_: object) -> None:
    """Importing it takes seconds, which this keeps out of the first trial's time too."""
    try:
        import gravexp.methods.bodies.ensemble.sparse_inversion  # noqa: F401
    except ImportError:
        raise InputError("solver=simpeg needs SimPEG: pip install 'gravexp[simpeg]'") from None


@decorators.solver(check=_require_simpeg)
def simpeg(
    task: Task,
    smallness: Annotated[Norm, Field(description="The norm of the model itself.")] = 0.0,
    gradients: Annotated[Norm, Field(description="The norm of its gradients.")] = 2.0,
    length_scale: Annotated[
        float, Field(gt=0, description="The length scale of the gradient terms, in cells.")
    ] = 1.0,
) -> Floats:
    """A contrast for each open cell, between 0 and the body's."""
    _require_simpeg(None)
    from gravexp.methods.bodies.ensemble import sparse_inversion as sparse

    if len(task.problem.bodies) > 1:
        raise InputError("solver=simpeg seeks one body; leave out `bodies`.")
    cells = sparse.cells_in_mesh_order(task.grid, task.allowed)
    sign, model = np.sign(task.contrast), np.zeros(task.grid.size)
    misfit = sparse.linear_misfit(task.sensitivity[cells].T, sign * task.observed, task.errors)
    norms = sparse.Norms(smallness, gradients, length_scale)
    model[cells] = sign * sparse.invert(misfit, task.grid, task.allowed, norms, abs(task.contrast))
    return model

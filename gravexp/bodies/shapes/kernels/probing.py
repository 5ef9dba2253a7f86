"""The bodies' energy at chosen places, from which a chain learns the directions of its steps."""

from gravexp.arrays import Floats
from gravexp.bodies.shapes.kernels.energy import Canvas, Misfit, Stage, energy_and_gradient
from gravexp.bodies.shapes.kernels.state import Account, Backdrop, Scratch
from gravexp.bodies.shapes.kernels.sweep import condition
from gravexp.jit import lean_kernel


@lean_kernel
def probe(
    stage: Stage,
    backdrop: Backdrop,
    misfit: Misfit,
    canvas: Canvas,
    account: Account,
    scratch: Scratch,
    places: Floats,
    energies: Floats,
    gradients: Floats,
) -> None:
    """Fill in a row for each of `places`. The misfit is left with the field of the last."""
    condition(backdrop, account, misfit, scratch.root)
    for row in range(len(places)):
        energies[row] = energy_and_gradient(stage, misfit, canvas, places[row], gradients[row])

"""One iteration of a chain of models: directions, their lengths, and a move that gains."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import block_diag

from gravexp.arrays import Floats
from gravexp.blocks.corrections import Scaling, Schedule
from gravexp.blocks.criterion import Criterion, balanced_weights, models_of, solve_symmetric
from gravexp.blocks.layout import DEPTH, apart
from gravexp.blocks.maps import Fit

_HALVINGS = 12
_PROBE = 1e-6


@dataclass(frozen=True)
class Options:
    """With no memory and no damping, each model has the two step lengths of the paper."""

    iterations: int = 500
    schedule: Schedule = field(default_factory=Schedule)
    coupling: float = 1.0
    """The factor on the automatic Lagrange weights."""
    memory: int = 3
    """The ways back to this many earlier models serve as further directions."""
    damping: float = 100.0
    """The price of a step in Σ(relative change of depth)², per unit of squared misfit."""


@dataclass(frozen=True)
class Step:
    fits: list[Fit]
    share: float
    """How much of the proposed move was made; 0 if none of it gained."""
    criterion: Criterion
    """With the weights of this step. It is never greater for `fits` than for those before."""


def take_step(
    fits: Sequence[Fit], options: Options, iteration: int, earlier: Sequence[Floats] = ()
) -> Step:
    """Move every model along its corrections, and along its ways back to `earlier` models."""
    scalings = [Scaling.of(fit, options.schedule.at(iteration)) for fit in fits]
    corrections = np.array([scaling.corrections(scaling.fit.residual) for scaling in scalings])
    criterion = Criterion(options.coupling * balanced_weights(fits, corrections))
    # Step lengths alone cannot close a gap that leaves no trace in the field.
    corrections += np.array([scaling.of_blocks for scaling in scalings]) * criterion.pull(fits)
    changes = [np.array(list(map(_unblocked, fits, corrections)))]
    changes += [models - models_of(fits) for models in earlier]
    directions = np.concatenate([list(map(apart, change)) for change in changes], axis=1)
    matrix, right = criterion.step_system(fits, directions)
    prices = [
        fit.misfit**2 * depth_price(fit, own) for fit, own in zip(fits, directions, strict=True)
    ]
    lengths = solve_symmetric(matrix + options.damping * block_diag(*prices), right)
    moves = -np.einsum("md,mdklc->mklc", lengths.reshape(directions.shape[:2]), directions)
    return Step(*descend(fits, moves, criterion), criterion)


def descend(
    fits: Sequence[Fit], moves: Floats, criterion: Callable[[Sequence[Fit]], float]
) -> tuple[list[Fit], float]:
    """The moved fits, and the share of the moves that was made.

    The field is not linear in depth and limits bend a move, so it is halved until it gains.
    """
    before = criterion(fits)
    for share in 0.5 ** np.arange(_HALVINGS if moves.any() else 0):
        moved = [fit.moved(share * move) for fit, move in zip(fits, moves, strict=True)]
        if criterion(moved) < before:
            return moved, share
    return list(fits), 0.0


def depth_price(fit: Fit, directions: Floats) -> Floats:
    """The matrix of Σ(relative change of depth)² in the lengths of some directions.

    Depths are weakly determined: left free, they are flung far to mend a wrong density.
    """
    relative = (directions[:, DEPTH] / fit.model[DEPTH]).reshape(len(directions), -1)
    return relative @ relative.T


def _unblocked(fit: Fit, correction: Floats) -> Floats:
    """The correction less what presses on a limit, on which the step lengths must not count."""
    reach = np.abs(correction).max(axis=(1, 2), keepdims=True)
    size = np.abs(fit.model).max(axis=(1, 2), keepdims=True)
    probe = _PROBE * np.where(size > 0, size, 1.0) / np.where(reach > 0, reach, 1.0)
    return (fit.map.confine(fit.model) - fit.map.confine(fit.model - probe * correction)) / probe

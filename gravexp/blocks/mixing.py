"""Minenko's analogues of the Wiener–Kalman filter: one model borrows from another."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.corrections import Exponents, Scaling
from gravexp.blocks.criterion import solve_symmetric
from gravexp.blocks.layout import DEPTH, VALUE, apart
from gravexp.blocks.maps import Fit
from gravexp.blocks.steps import depth_price, descend

MixingCriterion = Literal["residual", "correction"]
"""What a mix minimises: the field's residual, or the correction that the residual calls for."""

UNMIXED = (1.0, 0.0, 0.0)
SHARED = {"both": (VALUE, DEPTH), "properties": (VALUE,), "depths": (DEPTH,), "none": ()}
"""The kinds that a model borrows, by the name of the choice."""


def mix(
    fit: Fit,
    partner: Floats,
    kind: int,
    criterion: MixingCriterion,
    exponents: Exponents,
    damping: float = 0.0,
) -> tuple[Fit, Floats]:
    """Replace the values or the depths (`kind`) with W₁·own + W₂·partner's + W₃; return W too.

    W solves a 3 × 3 least-squares problem. That is exact for values within their limits;
    otherwise the move from `UNMIXED` is halved until the criterion falls. `damping` is that of
    `steps.Options`.
    """
    measured = _measure(fit, kind, criterion, exponents)
    shapes = np.array([apart(each)[kind] for each in (fit.model, partner, np.ones_like(partner))])
    columns = np.array([measured(response) for response in fit.response(shapes)])

    def squares(fits: Sequence[Fit]) -> float:
        return float(np.sum(measured(fits[0].residual) ** 2))

    price = damping * squares([fit]) / len(fit.residual) * depth_price(fit, shapes)
    change = solve_symmetric(columns @ columns.T + price, -columns @ measured(fit.residual))
    [mixed], share = descend([fit], np.tensordot([change], shapes, 1), squares)
    return mixed, share * change + UNMIXED


def _measure(
    fit: Fit, kind: int, criterion: MixingCriterion, exponents: Exponents
) -> Callable[[Floats], Floats]:
    """The linear function of a residual whose square is minimised."""
    if criterion == "residual":
        return lambda residual: residual
    scaling = Scaling.of(fit, exponents)
    return lambda residual: scaling.corrections(residual)[kind].ravel()

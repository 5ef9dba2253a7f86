"""The choice of a support as a game: every support is both a candidate and a possible truth."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gravexp.appraisal.overlaps import Overlaps
from gravexp.appraisal.reductions import over_union
from gravexp.arrays import Bytes, Floats, Mask
from gravexp.errors import InputError

SLACK = 1e-12
"""Sums of probabilities, and scores, that differ by less than this count as equal."""

GAINS: dict[str, Callable[[Floats, Floats, Floats], Floats]] = {
    "overlap": lambda shared, chosen, true: shared,
    "iou": over_union,
    "coverage": lambda shared, chosen, true: np.divide(
        shared, true, out=np.ones(shared.shape), where=true > 0, dtype=float
    ),
}
"""What a choice gains, from the cells that it shares with the truth and the sizes of the two."""


class States(NamedTuple):
    """Some of the supports, taken as the possible truths."""

    barrier: Floats
    """(n): 0 for a member, and infinity for the others."""
    probabilities: Floats
    """(n): they sum to 1 over the members."""

    @classmethod
    def among(cls, members: Mask, probabilities: Floats) -> "States":
        kept = np.where(members, probabilities, 0.0)
        return cls(np.where(members, 0, np.inf).astype(np.float32), kept / (kept.sum() or 1))


@dataclass(frozen=True)
class Game:
    """An ensemble of n supports, and the attitude to risk with which one of them is chosen.

    A support of weight 0 is a candidate and counts in worst cases, but adds nothing to a mean.
    """

    bits: Bytes
    """(n, bytes) or (n, bodies, bytes): the packed cells."""
    misfit: Floats
    weights: Floats
    """The ensemble's own weights, which sum to 1."""
    probabilities: Floats | None = None
    """Of each support being the truth, for the criteria under risk; by default the weights."""
    cell_measure: float = 1.0
    """The area or volume of a cell, in which the gain `overlap` is counted."""
    gain: str = "overlap"
    alpha: float = 0.5
    """The weight of the worst case."""
    confidence: float = 0.9
    """The probability that Wald at confidence and the narrow subset keep."""
    group_alphas: tuple[float, ...] = (0.25, 0.75)
    """For grouped Hurwicz: the α of each equal group, from the best-fitting to the worst."""

    def __post_init__(self) -> None:
        if len(self.bits) == 0:
            raise InputError("there is no support to choose from")
        if self.gain not in GAINS:
            raise InputError(f"criteria.gain: '{self.gain}' is not one of {', '.join(GAINS)}")

    def __len__(self) -> int:
        return len(self.bits)

    def without(self, row: int) -> "Game":
        """The game of someone who never met one support, such as a known truth."""
        others = np.arange(len(self)) != row
        return replace(
            self,
            bits=self.bits[others],
            misfit=self.misfit[others],
            weights=States.among(others, self.weights).probabilities[others],
            probabilities=States.among(others, self.states.probabilities).probabilities[others],
        )

    def gains_of(self, row: int, gain: str) -> Floats:
        """(n): what one support gains if each support is the truth; `overlap` counts cells."""
        rows, sizes = slice(row, row + 1), self.overlaps.sizes
        return GAINS[gain](self.overlaps.shared(rows), sizes[rows], sizes)[0].astype(float)

    @cached_property
    def overlaps(self) -> Overlaps:
        return Overlaps(self.bits)

    @cached_property
    def ideal(self) -> Floats:
        """g(j, j): the gain of choosing the truth itself."""
        return self.overlaps.sizes if self.gain == "overlap" else np.ones(len(self), np.float32)

    @cached_property
    def states(self) -> States:
        given = self.weights if self.probabilities is None else self.probabilities
        return States.among(np.ones(len(self), bool), given)

    @cached_property
    def groups(self) -> list[tuple[float, float, States]]:
        """The α, the share of the weight and the members of each group."""
        ranks = self.misfit.argsort(kind="stable").argsort()
        numbers = ranks * len(self.group_alphas) // len(self)
        masks = [(alpha, numbers == number) for number, alpha in enumerate(self.group_alphas)]
        return [
            (alpha, float(self.weights[mask].sum()), States.among(mask, self.weights))
            for alpha, mask in masks
            if mask.any()
        ]

    @cached_property
    def narrow_states(self) -> States:
        """The least Steinhaus ball that holds `confidence`, around the most typical support.

        That support has the least expected symmetric difference from the truth.
        """
        probabilities = self.states.probabilities
        centre = np.argmin(self.overlaps.sizes - 2 * self.overlaps.mean_shared(probabilities))
        likeness = self.gains_of(int(centre), "iou")
        order = np.argsort(-likeness, kind="stable")
        last = np.searchsorted(np.cumsum(probabilities[order])[:-1], self.confidence - SLACK)
        return States.among(likeness >= likeness[order[last]], probabilities)

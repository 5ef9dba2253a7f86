"""The decision criteria. Each is one function that scores a block of candidates."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gravexp.appraisal.game import GAINS, SLACK, Game, States
from gravexp.appraisal.reductions import least_over_union, row_means, row_minima, row_quantiles
from gravexp.arrays import Floats
from gravexp.plugins.decorators import criterion
from gravexp.plugins.registry import CRITERIA


@dataclass(frozen=True)
class Outcomes:
    """What a few candidates (rows) gain in every state (columns)."""

    game: Game
    rows: slice
    shared: Floats
    gain: Floats
    states: States

    @classmethod
    def of(cls, game: Game, rows: slice) -> "Outcomes":
        shared, sizes = game.overlaps.shared(rows), game.overlaps.sizes
        return cls(game, rows, shared, GAINS[game.gain](shared, sizes[rows], sizes), game.states)

    @cached_property
    def worst(self) -> Floats:
        return row_minima(self.gain, self.states.barrier)

    @cached_property
    def expected(self) -> Floats:
        return row_means(self.gain, self.states.probabilities)

    @cached_property
    def narrowed(self) -> "Outcomes":
        return replace(self, states=self.game.narrow_states)

    def hedged(self, hope: Floats, alpha: float) -> Floats:
        return alpha * self.worst + (1 - alpha) * hope.astype(float)


Score = Callable[[Outcomes], Floats]


@criterion(maximise=True)
def laplace(outcomes: Outcomes) -> Floats:
    """The mean gain, by the ensemble's weights."""
    game = outcomes.game
    if game.probabilities is None or game.probabilities is game.weights:
        return outcomes.expected
    return row_means(outcomes.gain, game.weights)


@criterion(maximise=True)
def wald(outcomes: Outcomes) -> Floats:
    """The least gain."""
    return outcomes.worst


@criterion(maximise=False)
def savage(outcomes: Outcomes) -> Floats:
    """The greatest regret: the gain lost by not choosing the truth."""
    return 0 - row_minima(outcomes.gain, outcomes.states.barrier - outcomes.game.ideal)


@criterion(maximise=True)
def hurwicz(outcomes: Outcomes) -> Floats:
    """A blend of the least gain and the gain of being right."""
    return outcomes.hedged(outcomes.game.ideal[outcomes.rows], outcomes.game.alpha)


@criterion(maximise=True)
def expected_utility(outcomes: Outcomes) -> Floats:
    """The mean gain, by the probabilities of the states."""
    return outcomes.expected


@criterion(maximise=True)
def hodges_lehmann(outcomes: Outcomes) -> Floats:
    """A blend of the least and the expected gain."""
    return outcomes.hedged(outcomes.expected, outcomes.game.alpha)


@criterion(maximise=False)
def expected_regret(outcomes: Outcomes) -> Floats:
    """The mean regret, by the probabilities of the states."""
    return row_means(outcomes.game.ideal[None], outcomes.states.probabilities) - outcomes.expected


@criterion(maximise=True, in_gain_units=False)
def most_probable(outcomes: Outcomes) -> Floats:
    """The probability of being the truth."""
    return outcomes.states.probabilities[outcomes.rows]


@criterion(maximise=False, in_gain_units=False)
def least_misfit(outcomes: Outcomes) -> Floats:
    """The usual practice, as a baseline."""
    return outcomes.game.misfit[outcomes.rows]


@criterion(maximise=False, in_gain_units=False)
def minimax(outcomes: Outcomes) -> Floats:
    """The greatest Steinhaus distance to any support: a bound on the distance to the truth."""
    sizes = outcomes.game.overlaps.sizes
    return 1 - least_over_union(outcomes.shared, sizes[outcomes.rows], sizes)


@criterion(maximise=True)
def wald_confidence(outcomes: Outcomes) -> Floats:
    """The least gain, once the worst states of total probability 1 − confidence are dropped."""
    game = outcomes.game
    if game.confidence == 1:
        return outcomes.worst
    dropped = 1 - game.confidence + SLACK
    ideal = game.ideal[outcomes.rows]
    return row_quantiles(outcomes.gain, outcomes.states.probabilities, dropped, ideal)


@criterion(maximise=True)
def grouped_hurwicz(outcomes: Outcomes) -> Floats:
    """Hurwicz within each group of states, with its own α, averaged by the groups' weights."""
    ideal = outcomes.game.ideal[outcomes.rows]
    parts = [
        weight * replace(outcomes, states=states).hedged(ideal, alpha)
        for alpha, weight, states in outcomes.game.groups
    ]
    return np.sum(parts, axis=0)


def _on_narrow_subset(score: Score) -> Score:
    return lambda outcomes: score(outcomes.narrowed)


for _score in (expected_utility, hodges_lehmann, expected_regret, most_probable):
    # The same, with the narrow subset as its states and its candidates.
    _traits = CRITERIA[_score.__name__].traits
    CRITERIA.add(f"narrow_{_score.__name__}", _on_narrow_subset(_score), **_traits, narrow=True)

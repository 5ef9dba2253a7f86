"""Scoring every candidate by several criteria, a block at a time, and picking the best."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gravexp.appraisal.criteria import Outcomes
from gravexp.appraisal.game import SLACK, Game
from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.plugins.registry import CRITERIA
from gravexp.threads import map_in_threads

_PAIRS_AT_ONCE = 1 << 19
_LEAST_ROWS = 16


@dataclass(frozen=True)
class Decision:
    scores: dict[str, Floats]
    """Each criterion's score of every support."""
    picks: dict[str, int]
    """The row that each criterion prefers. Among equals it is the one of least misfit."""

    def claimed(self, name: str) -> float:
        """A criterion's score of its own pick."""
        return float(self.scores[name][self.picks[name]])

    def cross_scores(self) -> dict[tuple[str, str], float]:
        """The score of each pick by each criterion, keyed (judged by, chosen by)."""
        return {
            (judge, chooser): float(scores[row])
            for judge, scores in self.scores.items()
            for chooser, row in self.picks.items()
        }


def criterion_names(names: Iterable[str] | None = None) -> list[str]:
    """The given names, each once, or gravexp's own. An unknown one is an `InputError`."""
    chosen = CRITERIA.built_in() if names is None else list(dict.fromkeys(names))
    for name in chosen:
        CRITERIA.find(name)
    return chosen


def decide(game: Game, names: Iterable[str] | None = None, threads: int = 1) -> Decision:
    """Apply the named criteria, or all. Time grows as n², and memory as n."""
    criteria = {name: CRITERIA.function(name) for name in criterion_names(names)}
    scores: dict[str, Floats] = {name: np.empty(len(game)) for name in criteria}
    height = max(_LEAST_ROWS, _PAIRS_AT_ONCE // len(game))
    measure = game.cell_measure if game.gain == "overlap" else 1.0

    def score_block(start: int) -> None:
        outcomes = Outcomes.of(game, slice(start, start + height))
        for name, score in criteria.items():
            unit = measure if CRITERIA[name].traits["in_gain_units"] else 1.0
            is_users = CRITERIA[name].source is not None  # it may sort the gains in place
            given = replace(outcomes, gain=outcomes.gain.copy()) if is_users else outcomes
            scores[name][outcomes.rows] = _checked(name, score(given), outcomes) * unit

    score_block(0)  # alone, so that what the game caches is computed once
    map_in_threads(score_block, range(height, len(game), height), threads)
    return Decision(scores, {name: _pick(game, name, scores[name]) for name in criteria})


def _checked(name: str, returned: object, outcomes: Outcomes) -> Floats:
    scores, rows = np.asarray(returned), len(outcomes.gain)
    if scores.shape != (rows,) or scores.dtype.kind not in "biuf" or not np.isfinite(scores).all():
        raise InputError(
            f"The criterion {name} must return one finite score for each row of outcomes.gain, "
            f"which has {rows}; it returned {scores.dtype} of shape {scores.shape}."
        )
    return scores


def _pick(game: Game, name: str, scores: Floats) -> int:
    traits = CRITERIA[name].traits
    loss = -scores if traits["maximise"] else scores
    if traits.get("narrow"):
        loss = loss + game.narrow_states.barrier
    best = np.flatnonzero(loss <= loss.min() + SLACK * np.abs(scores).max())
    return int(best[game.misfit[best].argmin()])

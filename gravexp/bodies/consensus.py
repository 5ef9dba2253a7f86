"""A search for the admissible support that agrees best with all the draws.

Each draw has a rough surface of its own, so even the most typical one overlaps the others less
than a support can. This is the Laplace optimum sought in the whole admissible set.
"""

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies.engine.allowance import NO_ALLOWANCE
from gravexp.bodies.engine.chain import record
from gravexp.bodies.engine.moves import Energy
from gravexp.bodies.engine.tally import cell_counts, running_sums
from gravexp.bodies.engine.walker import load
from gravexp.bodies.search import Search

_REWARDS = np.geomspace(2, 60, 8)
_STEPS_PER_CELL = 40
_LOOKS = 16
_TOLL = 0.7
"""What each cell costs, as a share of the localization at the rim of a body of the mean size.

Without it the search would only inflate the body.
"""


def consensus(search: Search, draws: Bytes, misfit: float) -> Bytes:
    """The best support met while a reward for the likelier cells is raised; one row.

    The search keeps within `misfit`, or it would spend the whole tolerance on overlap.
    """
    model = search.model._replace(data=search.model.data._replace(upper=misfit))
    walker = search.walkers[0]
    count, bodies, width = draws.shape
    shares = cell_counts(draws.reshape(count, -1)).reshape(bodies, -1) / count
    gains = np.array([share - _TOLL * np.sort(share)[-round(share.sum())] for share in shares])

    def best_of(candidates: Bytes) -> Bytes:
        rows = candidates.reshape(len(candidates), -1)
        scores = running_sums(rows, gains.reshape(-1, 1), np.ones(gains.size))
        return candidates[None, scores.argmax()].copy()

    best, met = best_of(draws), np.empty((_LOOKS, bodies, width), np.uint8)
    stride, data = _STEPS_PER_CELL * search.size // _LOOKS, len(model.data.observed)
    load(model, walker, best[0])
    for reward in _REWARDS:
        walker.pull[:] = model.rules.pull
        walker.pull[:, model.lattice.site_of] += reward * gains[:, : len(model.lattice.site_of)]
        penalties = 2 + reward / 4, 4 + reward, (4 + reward / 2) * data
        energy = Energy(search.compactness / 2, 0.0, *penalties, NO_ALLOWANCE)
        saved = record(model, walker, energy, stride, _LOOKS, met)[1]
        best = best_of(np.concatenate([best, met[:saved]]))
    return best

"""Where bodies start to grow."""

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.bodies.engine.model import Model
from gravexp.errors import InputError

_PROMISING_SHARE = 0.1


class Seeds:
    """Draws starting sites among the cells whose own field looks most like the data."""

    def __init__(self, model: Model) -> None:
        self._data, self._site_of = model.data, model.lattice.site_of
        pull = model.rules.pull[:, self._site_of]
        self._choices = [np.flatnonzero(row == row.max()) for row in pull]
        for body, row in enumerate(pull):
            if row.max() == -np.inf:
                raise InputError(f"The priors leave body {body + 1} no cell to hold; relax them.")
        rows = model.data.rows
        self._lengths = np.sqrt(np.einsum("kcm,kcm->kc", rows, rows)).clip(1e-30)
        self.likeness = np.array([self._match(b, model.data.observed) for b in range(len(pull))])
        """(bodies, cells): the length of the data's projection on each cell's field."""
        self._rankings = [self._rank(body, match) for body, match in enumerate(self.likeness)]

    def draw(self, rng: np.random.Generator) -> Ints:
        """One site for each body. Each seeks what the seeds drawn before it leave unexplained."""
        data = self._data
        cells, unexplained = np.zeros(len(self._choices), int), data.observed
        for turn, body in enumerate(rng.permutation(len(cells))):
            if turn:
                ranking = self._rank(body, self._match(body, unexplained))
                ranking = np.r_[ranking[~np.isin(ranking, cells)], ranking[0]]
            else:
                ranking = self._rankings[body]
            cell = cells[body] = ranking[int(len(ranking) * rng.random() ** 3)]
            if turn == len(cells) - 1:
                break
            field = data.rows[data.kind[body], cell] / self._lengths[data.kind[body], cell]
            unexplained = unexplained - (unexplained @ field) * field
        return self._site_of[cells]

    def _match(self, body: int, values: Floats) -> Floats:
        kind = self._data.kind[body]
        match = np.einsum("cm,m->c", self._data.rows[kind], values)  # the same on any thread count
        return np.sign(self._data.contrast[body]) * match / self._lengths[kind]

    def _rank(self, body: int, match: Floats) -> Ints:
        cells = self._choices[body]
        count = max(int(_PROMISING_SHARE * len(cells)), 16)
        return cells[np.argsort(-match[cells], kind="stable")[:count]]

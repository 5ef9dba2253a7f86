"""Searches that widen the envelope of the known supports and shrink their core."""

from collections.abc import Callable

import numpy as np

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.bodies.engine.lure import stretch
from gravexp.bodies.engine.walker import Walker
from gravexp.bodies.ensemble import unpack
from gravexp.bodies.search import Search, Start
from gravexp.threads import map_in_threads

_BATCH = 8
_LURE = {2: (1.0, 5.0), 3: (1.0, 3.0)}
"""The range of the reward for one cell. A weak one ends admissible; a strong one goes far."""
_LURE_STEPS_PER_CELL = 10
_WALKS = 4
"""How many walks each walker makes before the walkers share what they found."""
_RESTARTS = 0.7
"""The chance that a walker then starts afresh, from one of the known supports."""
_PATIENCE = 2


class Limits:
    """The envelope and the core so far, and the supports that moved them."""

    def __init__(self, search: Search, known: Bytes) -> None:
        self._search, self._known = search, known
        self._site_of = search.model.lattice.site_of
        self._free = search.model.rules.pull[:, self._site_of] == 0
        union = np.bitwise_or.reduce(known, axis=1)
        self.envelope = unpack(np.bitwise_or.reduce(union), len(self._site_of))
        self.core = unpack(np.bitwise_and.reduce(union), len(self._site_of))
        self.witnesses: list[Bytes] = []

    def pin_new_cells(self, starts: int) -> None:
        """Grow from cells that no support holds yet, those most like the data first."""
        search = self._search
        likeness = np.where(self._free, search.seeds.likeness, -np.inf)

        def start_at(cell: int) -> Start:
            seeds, body = search.seeds.draw(search.rng), int(likeness[:, cell].argmax())
            seeds[body] = self._site_of[cell]
            return Start(seeds, pinned_body=body)

        self._try_cells(likeness.max(axis=0), lambda: ~self.envelope, start_at, starts)

    def forbid_common_cells(self, starts: int) -> None:
        """Grow without a cell that every support holds so far."""
        search = self._search

        def start_without(cell: int) -> Start:
            return Start(search.seeds.draw(search.rng), forbidden=self._site_of[cell])

        self._try_cells(search.rng.random(len(self.core)), lambda: self.core, start_without, starts)

    def lure(self, steps: int) -> None:
        """Reward walkers for new cells and for shedding core ones, while they find any."""
        search, rng = self._search, self._search.rng
        stride, lanes = _LURE_STEPS_PER_CELL * search.size, len(search.walkers)
        latest = self._known[rng.integers(len(self._known), size=lanes)]
        rewards, idle = _LURE[search.model.lattice.position.shape[1]], 0

        def run(task: tuple[Walker, Floats, Bytes]) -> None:
            walker, rewards, supports = task
            limits = np.array([self.envelope, self.core])
            stretch(search.model, walker, limits, rewards, stride, supports)

        for _ in range(steps // (2 * stride * lanes * _WALKS) + 1):
            met = np.repeat(latest[:, None], _WALKS, axis=1)
            tasks = zip(search.walkers, rng.uniform(*rewards, (lanes, _WALKS)), met, strict=True)
            map_in_threads(run, tasks, search.threads)
            idle = 0 if self._add(np.concatenate(met)) else idle + 1
            if idle == _PATIENCE:
                break
            latest = met[:, -1].copy()
            fresh = rng.random(lanes) < _RESTARTS
            latest[fresh] = self._known[rng.integers(len(self._known), size=fresh.sum())]

    def _try_cells(
        self,
        priority: Floats,
        wanted: Callable[[], Mask],
        start_for: Callable[[int], Start],
        starts: int,
    ) -> None:
        """One start for each wanted cell in turn; an earlier success may settle later cells."""
        waiting = np.argsort(-priority, kind="stable")
        waiting = waiting[self._free.any(axis=0)[waiting]]
        for _ in range(0, starts, _BATCH):
            waiting = waiting[wanted()[waiting]]
            if not len(waiting):
                break
            self._add(self._search.attempt([start_for(c) for c in waiting[:_BATCH]]).admissible)
            waiting = waiting[_BATCH:]

    def _add(self, supports: Bytes) -> int:
        """Keep those that move a limit, and count them."""
        before = len(self.witnesses)
        for bits in supports:
            cells = unpack(bits, len(self.core)).any(axis=0)
            if (cells & ~self.envelope).any() or (self.core & ~cells).any():
                self.witnesses.append(bits)
                self.envelope, self.core = self.envelope | cells, self.core & cells
        return len(self.witnesses) - before

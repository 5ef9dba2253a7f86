"""Where to drill: straight holes, in the order that finds the body soonest or most cheaply.

Each next hole is chosen on the condition that all before it missed. Lengths are in metres along the
hole.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from gravexp.appraisal.maps import localization
from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.ensemble import holding, pack, unpack
from gravexp.jit import kernel
from gravexp.physics.grid import Grid
from gravexp.physics.holes import Crossings, cross_cells

_NEGLIGIBLE = 1e-9
_OVERSHOOT = 1.5
"""In cells. A roof is known only to a cell, and a hole must get into the body."""
_THRIFT = 0.95
"""The share of its chance that a hole keeps when its last, unlikely metres are saved."""
_SAVING = 0.85
"""A hole or a plan must cost this share of one that finds more of the body, to be preferred."""
_SUPPORTS_AT_ONCE = 1024


class Sites(NamedTuple):
    """The holes that could be drilled, one in each row."""

    collars: Floats
    """x, (y,) z"""
    headings: Floats
    """The step along those axes for each metre drilled."""
    reach: Floats
    """The greatest length."""


class Prices(NamedTuple):
    per_metre: float = 1.0
    per_hole: float = 0.0
    budget: float = np.inf
    """For all the holes together, each drilled to its full length."""


class Hole(NamedTuple):
    """What is expected assumes that this hole is the first to hit."""

    site: int
    depth: float
    """Where to give up: a cell and a half past the deepest roof that it is meant to meet."""
    expected_top: float
    expected_thickness: float
    probability: float
    """Of a hit, given that the earlier holes missed."""
    cumulative: float
    """Of a hit by this hole or an earlier one."""
    cost: float
    """Of the full length."""


def drilling_plan(
    bits: Bytes,
    weights: Floats,
    grid: Grid,
    sites: Sites,
    holes: int = 5,
    prices: Prices | None = None,
) -> list[Hole]:
    """Up to so many holes that seek packed supports (n, bytes). It ends once no hit is left.

    Without prices, each next hole is the likeliest to hit; among equals, the one that finds the
    most thickness for each metre to the roof. With prices, that plan is set against one that takes
    the most chance for the money, and both against plans of shortened holes if money is limited.
    The likeliest to hit wins, or if it is no likelier by 1%, the one expected to cost clearly less.

    >>> grid = Grid((0.0, -20.0), (10.0, 10.0), (1, 2))
    >>> sites = Sites(np.array([[5.0, 0.0]]), np.array([[0.0, -1.0]]), np.array([np.inf]))
    >>> [hole] = drilling_plan(pack(np.array([[True, False]])), np.ones(1), grid, sites)
    >>> hole.expected_top, hole.probability
    (10.0, 1.0)
    """
    prospect = _Prospect.of(bits, weights / weights.sum(), grid, sites)
    if prices is None:
        return prospect.plan(holes, Prices(), by_value=False, kept=1.0)
    shares = (1.0, _THRIFT) if np.isfinite(prices.budget) else (1.0,)
    plans = [
        prospect.plan(holes, prices, value, kept) for kept in shares for value in (False, True)
    ]
    best = max(map(_chance, plans))
    likely = [plan for plan in plans if _chance(plan) >= 0.99 * best]
    least = min(map(expected_cost, likely))
    return next(plan for plan in likely if _SAVING * expected_cost(plan) <= least)


def expected_cost(plan: list[Hole]) -> float:
    """What a plan costs on average, if drilling stops after the first hole that hits."""
    found = [0.0, *(hole.cumulative for hole in plan)]
    return sum(hole.cost * (1 - before) for hole, before in zip(plan, found, strict=False))


def _chance(plan: list[Hole]) -> float:
    return plan[-1].cumulative if plan else 0.0


@dataclass(frozen=True)
class _Prospect:
    """Which supports each site would meet, and where."""

    bits: Bytes
    weights: Floats
    grid: Grid
    reach: Floats
    crossings: Crossings
    holders: Bytes
    """For each cell that some support holds, those supports, packed."""
    rows: Ints
    """The row of `holders` for each crossing."""

    @classmethod
    def of(cls, bits: Bytes, weights: Floats, grid: Grid, sites: Sites) -> "_Prospect":
        held = localization(bits, weights, grid.size) > 0
        crossings = cross_cells(grid, sites.collars, sites.headings, sites.reach, held)
        starts = range(0, len(bits), _SUPPORTS_AT_ONCE)
        blocks = (holding(bits[i : i + _SUPPORTS_AT_ONCE], np.flatnonzero(held)) for i in starts)
        holders = _in_words(np.hstack([pack(block.T) for block in blocks]))
        rows = (np.cumsum(held) - 1)[crossings.cell]
        return cls(bits, weights, grid, sites.reach, crossings, holders, rows)

    @property
    def overshoot(self) -> float:
        return _OVERSHOOT * self.grid.spacing[-1]

    def plan(self, holes: int, prices: Prices, by_value: bool, kept: float) -> list[Hole]:
        """`by_value` ranks sites by chance over cost. Holes keep a share `kept` of their chance."""
        unfound, money = self.weights.copy(), prices.budget
        plan: list[Hole] = []
        while len(plan) < holes:
            reach = np.minimum(self.reach, (money - prices.per_hole) / prices.per_metre)
            gains = self._gains(unfound, reach, kept)
            if gains.sum() < _NEGLIGIBLE:
                break
            depths = np.zeros(len(reach))
            np.maximum.at(depths, self.crossings.line[gains > 0], self.crossings.entry[gains > 0])
            depths = np.minimum(depths + self.overshoot, reach)
            costs = prices.per_hole + prices.per_metre * depths
            site = self._best_site(gains, unfound, costs if by_value else None)
            hole, met = self._drill(site, float(depths[site]), float(costs[site]), unfound)
            plan.append(hole)
            unfound[met], money = 0, money - hole.cost
        return plan

    def _gains(self, unfound: Floats, reach: Floats, kept: float) -> Floats:
        """For each crossing, the weight of the supports that its hole would first meet there."""
        line, _, entry, _ = self.crossings
        left = _in_words(pack(unfound[None] > 0))[0].view(np.uint64)
        gains = _first_met(line, self.rows, self.holders.view(np.uint64), left, unfound)
        gains[entry >= reach[line]] = 0
        if kept < 1:
            totals = np.bincount(line, gains)
            before = gains.cumsum() - gains - (totals.cumsum() - totals)[line]
            gains[before >= kept * totals[line]] = 0
        return gains

    def _best_site(self, gains: Floats, unfound: Floats, costs: Floats | None) -> int:
        line, cell, entry, exit_ = self.crossings
        shares = localization(self.bits, unfound, self.grid.size)[cell] * unfound.sum()
        chance, thickness, way = (
            np.bincount(line, values, len(self.reach))
            for values in (gains, shares * (exit_ - entry), gains * (entry + self.grid.spacing[-1]))
        )
        sites = np.flatnonzero(chance > 0)
        if costs is not None:
            bargain = sites[np.argmax(chance[sites] / costs[sites])]
            sites = sites[_SAVING * costs[sites] <= costs[bargain]]
        equals = sites[chance[sites] >= chance[sites].max() * (1 - _NEGLIGIBLE)]
        return int(equals[np.argmax(thickness[equals] / way[equals])])

    def _drill(self, site: int, depth: float, cost: float, unfound: Floats) -> tuple[Hole, Mask]:
        """The hole, and the supports that it meets."""
        line, _, entry, exit_ = self.crossings
        own = line == site
        inside = unpack(self.holders[self.rows[own]], len(unfound))
        tops = entry[own][inside.argmax(axis=0)]
        met = inside.any(axis=0) & (tops < depth)
        chances, before = unfound * met, unfound.sum()
        left = unfound[~met].sum()
        hole = Hole(
            site,
            depth,
            expected_top=float(np.average(tops, weights=chances)),
            expected_thickness=float(np.average((exit_ - entry)[own] @ inside, weights=chances)),
            probability=float(1 - left / before),
            cumulative=float(1 - left),
            cost=cost,
        )
        return hole, met


def _in_words(packed: Bytes) -> Bytes:
    """Rows padded to whole words of 64 bits."""
    return np.ascontiguousarray(np.pad(packed, [(0, 0), (0, -packed.shape[1] % 8)]))


@kernel
def _first_met(lines: Ints, rows: Ints, holders: Ints, unfound: Ints, weights: Floats) -> Floats:
    gains, left, one = np.zeros(len(lines)), np.empty_like(unfound), np.uint64(1)
    for record in range(len(lines)):
        is_new = record == 0 or lines[record] != lines[record - 1]
        for word, held in enumerate(holders[rows[record]]):
            if is_new:
                left[word] = unfound[word]
            met = held & left[word]
            left[word] ^= met
            while met:
                bit: int = trailing_zeros(met)  # type: ignore[call-arg]
                gains[record] += weights[64 * word + int(bit)]
                met &= met - one
    return gains

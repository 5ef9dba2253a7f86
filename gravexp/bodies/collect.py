"""From the supports that a search met to an ensemble."""

import math
from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.engine.tally import running_sums
from gravexp.bodies.ensemble import Ensemble
from gravexp.bodies.fields import evaluate
from gravexp.bodies.problem import Body, Problem


def collect(
    problem: Problem, bits: Bytes, visits: Floats | None = None, threads: int = 1
) -> Ensemble:
    """Keep each support once, if it is admissible in float64.

    It is weighted by the sum of its `visits`, or like every other if none are given.
    """
    bits = in_order(problem, bits)
    first, group = distinct(bits)
    supports = evaluate(problem, bits[first], threads)
    weights = np.ones(len(first)) if visits is None else np.bincount(group, visits).astype(float)
    keep = problem.tolerance.admits(supports.misfit)
    return Ensemble(supports[keep], normalised(weights[keep]), closest=supports.best())


def distinct(bits: Bytes) -> tuple[Ints, Ints]:
    """The row in which each distinct support first appears, and each row's number among those."""
    numbers: dict[bytes, int] = {}
    group = np.array([numbers.setdefault(row, len(numbers)) for row in _as_bytes(bits)], int)
    return np.unique(group, return_index=True)[1], group


def count_distinct(bits: Bytes) -> int:
    return len(set(_as_bytes(bits)))


def _as_bytes(bits: Bytes) -> list[bytes]:
    width = math.prod(bits.shape[1:])
    return list(np.ascontiguousarray(bits).reshape(-1, width).view(f"V{width}").ravel().tolist())


def spaced(bits: Bytes, count: int) -> Bytes:
    """This many rows, evenly spaced."""
    return bits[np.linspace(0, len(bits) - 1, count).astype(int)]


def normalised(weights: Floats) -> Floats:
    """Scaled to sum to 1; equal if they are all 0."""
    weights = weights if weights.any() else np.ones(len(weights))
    return weights / weights.sum()


def in_order(problem: Problem, bits: Bytes) -> Bytes:
    """Number the bodies that nothing tells apart by their centres, along x first."""
    ones = np.ones(problem.cells)
    places = np.column_stack([ones, np.arange(problem.cells, dtype=float)])
    for group in twins(problem.bodies, problem.apart):
        sums = [running_sums(np.ascontiguousarray(bits[:, body]), places, ones) for body in group]
        order = np.argsort([total[:, 1] / total[:, 0] for total in sums], axis=0, kind="stable")
        bits = bits.copy()
        bits[:, group] = np.take_along_axis(bits[:, group], order.T[:, :, None], axis=1)
    return bits


def twins(bodies: Sequence[Body], apart: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The groups of bodies that no prior tells apart."""
    pairs = {frozenset(pair) for pair in apart}

    def are_alike(first: int, second: int) -> bool:
        swap = {first: second, second: first}
        if pairs != {frozenset(swap.get(body, body) for body in pair) for pair in pairs}:
            return False
        priors = (field.name for field in fields(Body) if field.name != "guess")
        one, other = bodies[first], bodies[second]
        return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in priors)

    groups: list[list[int]] = []
    for body in range(len(bodies)):
        group = next((group for group in groups if are_alike(group[0], body)), None)
        if group is None:
            groups.append([body])
        else:
            group.append(body)
    return [group for group in groups if len(group) > 1]

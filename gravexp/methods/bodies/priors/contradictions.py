"""Priors that no body can meet together, named before any search starts."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from gravexp.arrays import Mask
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.constraints import Constraints
from gravexp.methods.shared.wording import counted, listed
from gravexp.physics.shapes import count_neighbours

Shape = tuple[int, ...]


def refuse_contradictions(
    bodies: Sequence[Constraints],
    apart: Sequence[tuple[int, int]],
    shape: Shape,
    min_neighbours: int,
) -> None:
    """Raise an `InputError` on the first contradiction found. Subtler ones leave a run empty."""
    if min_neighbours > len(shape):
        raise InputError(
            f"priors.min_neighbours: under a profile a body's corner cells have only {len(shape)} "
            f"neighbours, so none can have {min_neighbours} everywhere. Give {len(shape)} or fewer."
        )
    searches = [
        *(_of_cells(body) for body in bodies),
        *(_of_counts(body, shape, min_neighbours) for body in bodies),
        *(_of_connection(body, shape) for body in bodies),
        *(_of_spurs(body, shape, min_neighbours) for body in bodies),
        _between_bodies(bodies, apart, shape),
    ]
    for search in searches:
        for fault in search:
            raise InputError(f"The priors contradict each other: {fault}. Relax one of them.")


def _of_cells(body: Constraints) -> Iterator[str]:
    allowed = body.allowed
    if not allowed.any():
        yield f"{listed(body.banning(~allowed))} leave {body.key} no cell of the grid"
    for key, needed in body.needs.items():
        if banning := body.banning(needed):
            yield f"{key} needs cells that are ruled out by {listed(banning)}"
    for key, region in body.meets.items():
        if not (region & allowed).any():
            yield f"every cell that would satisfy {key} is ruled out by " + listed(
                body.banning(region) or ["the grid's limits"]
            )


def _of_counts(body: Constraints, shape: Shape, min_neighbours: int) -> Iterator[str]:
    """Each lower bound on the body's size, and on its extents, against each upper one."""
    needs, room = listed(body.needs or ["no prior"]), listed(["the grid", *body.bans])
    spurless = f"priors.min_neighbours={min_neighbours}"
    least = {spurless: 2.0**min_neighbours, needs: float(body.required.sum())}
    most = {room: float(body.allowed.sum())}
    for key, (low, high) in body.sizes.items():
        least[key], most[key] = low, high
    spans = _spans(body.allowed, shape)
    for axis, (key, (low, high)) in body.extents.items():
        thinnest = 2 if min_neighbours >= len(shape) else 1
        lows = {key: low, needs: _spans(body.required, shape)[axis], spurless: thinnest}
        lows |= _distance_between(body.meets, axis, shape)
        yield from _crossed(lows, {key: high, room: spans[axis]}, f" along {_axis(axis, shape)}")
        least[key], spans[axis] = low, min(spans[axis], high)
    if body.extents:
        most[listed(key for key, _ in body.extents.values())] = math.prod(spans)
    yield from _crossed(least, most, "")


def _distance_between(regions: dict[str, Mask], axis: int, shape: Shape) -> dict[str, float]:
    """How many cells a body must span along an axis to meet all the regions."""
    layers = [region.reshape(shape).nonzero()[axis] for region in regions.values()]
    if len(layers) < 2:
        return {}
    gap = max(each.min() for each in layers) - min(each.max() for each in layers)
    return {listed(regions): gap + 1}


def _crossed(least: dict[str, float], most: dict[str, float], where: str) -> Iterator[str]:
    (asker, low), (limiter, high) = (
        max(least.items(), key=lambda item: item[1]),
        min(most.items(), key=lambda item: item[1]),
    )
    if low > high:
        yield (
            f"at least {counted(math.ceil(low), 'cell')}{where} are needed for {asker}, "
            f"but at most {math.floor(high):,} are left by {limiter}"
        )


def _of_connection(body: Constraints, shape: Shape) -> Iterator[str]:
    targets = body.needs | body.meets
    if not body.bans or not targets:
        return
    from scipy import ndimage

    piece = ndimage.label(body.allowed.reshape(shape))[0].ravel()
    reachable = set.intersection(*(set(piece[cells]) for cells in targets.values())) - {0}
    if not reachable or len(set(piece[body.required])) > 1:
        yield f"no one body can join {listed(targets)} past {listed(body.bans)}"


def _of_spurs(body: Constraints, shape: Shape, min_neighbours: int) -> Iterator[str]:
    for key, needed in body.needs.items():
        if (count_neighbours(body.allowed, shape)[needed] < min_neighbours).any():
            yield f"{key} needs a cell too hemmed in for priors.min_neighbours={min_neighbours}"


def _between_bodies(
    bodies: Sequence[Constraints], apart: Sequence[tuple[int, int]], shape: Shape
) -> Iterator[str]:
    for (i, one), (j, other) in combinations(enumerate(bodies), 2):
        for key, cells in one.needs.items():
            for other_key, other_cells in other.needs.items():
                if (cells & other_cells).any():
                    yield f"{key} and {other_key} put two bodies in the same cell"
                if (i, j) in apart and (with_neighbours(cells, shape) & other_cells).any():
                    yield f"{key} and {other_key} make two bodies touch, against priors.apart"


def with_neighbours(cells: Mask, shape: Shape) -> Mask:
    from scipy import ndimage

    return ndimage.binary_dilation(cells.reshape(shape), np.ones((3,) * len(shape))).ravel()


def _spans(cells: Mask, shape: Shape) -> list[float]:
    """How many cells a set spans along each axis."""
    indices = cells.reshape(shape).nonzero()
    return [int(np.ptp(index)) + 1 if len(index) else 0 for index in indices]


def _axis(axis: int, shape: Shape) -> str:
    return "z" if axis == len(shape) - 1 else "xy"[axis]

"""The montage method's growth: from single cells to bodies of the known contrast."""

import math

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.engine.anchors import anchor
from gravexp.bodies.engine.lattice import natural
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.random import below
from gravexp.bodies.engine.residual import add_scaled, dot
from gravexp.bodies.engine.topology import can_add, is_open
from gravexp.bodies.engine.walker import Walker, change, count_faces, face_sides, load, measure
from gravexp.jit import inline_kernel, lean_kernel

_CANDIDATES = 96
"""On a boundary with more faces than this, a step tries a random choice of this many."""
_FACE_PRICE = 0.25
"""A cell that adds 1% to the faces must take this many percent off the squared residual.

Without a price, growth on a real survey sends a tendril to every anomaly that is not the body's.
"""


def assemble(model: Model, walker: Walker, seeds: Ints, outlines: Mask | None = None) -> bool:
    """Grow each body from its seed site, first to where the priors want it, then by the data.

    With `outlines` (bodies, sites), each body fills its own before the data are asked.
    """
    if not _plant(model, walker, seeds, np.zeros_like(walker.bits)):
        return False
    if not all(anchor(model, walker, body) for body in range(len(seeds))):
        return False
    if outlines is not None:
        _fill(model, walker, outlines)
    _grow(model, walker, model.data.observed - walker.residual)
    return True


@lean_kernel
def _plant(model: Model, walker: Walker, seeds: Ints, nothing: Bytes) -> bool:
    load(model, walker, nothing)
    for body, site in enumerate(seeds):
        if not is_open(model, walker, body, site):
            return False
        change(model, walker, body, site, 1)
    return True


@lean_kernel
def _fill(model: Model, walker: Walker, outlines: Mask) -> None:
    growing = True
    while growing:
        growing = False
        for body in range(len(outlines)):
            for cell, site in enumerate(model.lattice.site_of):
                if outlines[body, site] and walker.neighbours[body, site]:  # noqa: SIM102
                    if _has_room(model, walker, body, cell) and can_add(model, walker, body, site):
                        change(model, walker, body, site, 1)
                        growing = True


@lean_kernel
def _grow(model: Model, walker: Walker, field: Floats) -> None:
    """Add the best cell until the least-squares scale of the field has fallen to 1."""
    data = model.data
    while dot(data.observed, field) > dot(field, field):
        body, site = _best_addition(model, walker, field)
        if body < 0:
            break
        cell = model.lattice.cell_at[site]
        change(model, walker, body, site, 1)
        add_scaled(field, data.contrast[body, cell], data.rows[data.kind[body], cell])
    measure(model, walker)


@inline_kernel
def _best_addition(model: Model, walker: Walker, field: Floats) -> tuple[int, int]:
    """The body and site that leave the least misfit when the field's scale is free."""
    observed, sides = model.data.observed, len(model.lattice.faces)
    match = dot(observed, field) / math.sqrt(dot(field, field))
    squares = max(dot(observed, observed) - match**2, 0.0)
    price = _FACE_PRICE * squares / count_faces(walker)
    best, best_body, best_site = -math.inf, -1, -1
    for body in range(len(walker.bits)):
        faces = walker.face_count[body]
        for attempt in range(min(faces, _CANDIDATES)):
            slot = attempt if faces <= _CANDIDATES else below(walker.state, faces)
            site = face_sides(model, walker, body, slot)[1]
            cell = natural(model.lattice.cell_at[site])
            if is_open(model, walker, body, site) and _has_room(model, walker, body, cell):
                match = _match_with(model, field, body, cell)
                worth = match * abs(match) - price * (sides - 2 * walker.neighbours[body, site])
                if worth > best and can_add(model, walker, body, site):
                    best, best_body, best_site = worth, body, site
    return best_body, best_site


@inline_kernel
def _match_with(model: Model, field: Floats, body: int, cell: int) -> float:
    """The length of the data's projection on the field with one more cell."""
    row, observed = model.data.rows[model.data.kind[body], cell], model.data.observed
    contrast, along, squares = model.data.contrast[body, cell], np.float32(0), np.float32(0)
    for i in range(len(field)):
        value = field[i] + contrast * row[i]
        along += value * observed[i]
        squares += value * value
    return float(along) / math.sqrt(squares)


@inline_kernel
def _has_room(model: Model, walker: Walker, body: int, cell: int) -> bool:
    """Whether the cell keeps the body within the upper bounds of its quotas and extents."""
    rules = model.rules
    for quota in range(len(walker.quota)):
        grown = walker.quota[quota] + rules.quota_weight[quota, cell]
        if rules.quota_body[quota] == body and grown > rules.quota_range[quota, 1]:
            return False
    for axis in range(walker.extent.shape[1]):
        widens = walker.layer_cells[body, axis, model.lattice.position[cell, axis]] == 0
        if widens and walker.extent[body, axis] + 1 > rules.extent_range[body, axis, 1]:
            return False
    return True

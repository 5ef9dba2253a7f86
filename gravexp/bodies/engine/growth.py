"""The montage method's growth: from single cells to bodies of the known contrast."""

import math

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.random import below
from gravexp.bodies.engine.residual import add_scaled, dot
from gravexp.bodies.engine.topology import can_add, is_open
from gravexp.bodies.engine.walker import Walker, change, face_sides, load, measure
from gravexp.jit import inline_kernel, kernel, lean_kernel

_CANDIDATES = 96
"""On a boundary with more faces than this, a step tries a random choice of this many."""


@kernel
def assemble(model: Model, walker: Walker, seeds: Ints) -> bool:
    """Grow each body from its seed site, first to where the priors want it, then by the data."""
    load(model, walker, np.zeros_like(walker.bits))
    for body, site in enumerate(seeds):
        if not is_open(model, walker, body, site):
            return False
        change(model, walker, body, site, 1)
    for body in range(len(seeds)):
        if not _anchor(model, walker, body):
            return False
    _grow(model, walker, model.data.observed - walker.residual)
    measure(model, walker)
    return True


@kernel
def _anchor(model: Model, walker: Walker, body: int) -> bool:
    """Extend a body to all the sites that it must hold, and to each region that it must meet."""
    rules, goal = model.rules, np.zeros(len(walker.label), np.bool_)
    for site in range(len(goal)):
        goal[site] = walker.pull[body, site] == math.inf
    for site in range(len(goal)):
        while goal[site] and walker.label[site] != body + 1:
            if not advance(model, walker, body, goal):
                return False
    for quota in range(len(walker.quota)):
        if rules.quota_body[quota] == body and rules.quota_range[quota, 0] > 0:
            for cell, site in enumerate(model.lattice.site_of):
                goal[site] = rules.quota_weight[quota, cell] > 0
            while walker.quota[quota] <= 0:
                if not advance(model, walker, body, goal):
                    return False
    return True


@kernel
def advance(model: Model, walker: Walker, body: int, goal: Mask) -> bool:
    """Add cells along a shortest path to a vacant goal site, as far as the shape rules let."""
    parent, queue, tail = np.full(len(goal), -1), walker.queue.copy(), 0
    for slot in range(walker.face_count[body]):
        site = face_sides(model, walker, body, slot)[1]
        if parent[site] < 0 and can_add(model, walker, body, site):
            parent[site], queue[tail] = site, site
            tail += 1
    head = 0
    while head < tail and not goal[queue[head]]:
        for step in model.lattice.faces:
            site = queue[head] + step
            if parent[site] < 0 and is_open(model, walker, body, site):
                parent[site], queue[tail] = queue[head], site
                tail += 1
        head += 1
    if head == tail:
        return False
    path = [queue[head]]
    while parent[path[-1]] != path[-1]:
        path.append(parent[path[-1]])
    while path and can_add(model, walker, body, path[-1]):
        change(model, walker, body, path.pop(), 1)
    return True


@lean_kernel
def _grow(model: Model, walker: Walker, field: Floats) -> None:
    """Add the best cell until the least-squares scale of the field has fallen to 1."""
    data = model.data
    while dot(data.observed, field) > dot(field, field):
        body, site = _best_addition(model, walker, field)
        if body < 0:
            return
        cell = model.lattice.cell_at[site]
        change(model, walker, body, site, 1)
        add_scaled(field, data.contrast[body, cell], data.rows[data.kind[body], cell])


@inline_kernel
def _best_addition(model: Model, walker: Walker, field: Floats) -> tuple[int, int]:
    """The body and site that leave the least misfit when the field's scale is free."""
    best, best_body, best_site = -math.inf, -1, -1
    for body in range(len(walker.bits)):
        faces = walker.face_count[body]
        for attempt in range(min(faces, _CANDIDATES)):
            slot = attempt if faces <= _CANDIDATES else below(walker.state, faces)
            site = face_sides(model, walker, body, slot)[1]
            cell = model.lattice.cell_at[site]
            if is_open(model, walker, body, site) and _has_room(model, walker, body, cell):
                match = _match_with(model, field, body, cell)
                if match > best and can_add(model, walker, body, site):
                    best, best_body, best_site = match, body, site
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
        widens = walker.layer_cells[body, axis, model.lattice.index[cell, axis]] == 0
        if widens and walker.extent[body, axis] + 1 > rules.extent_range[body, axis, 1]:
            return False
    return True

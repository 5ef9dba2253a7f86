"""Leading a young body to the cells that it must hold and the regions that it must meet."""

import numpy as np

from gravexp.arrays import Ints, Mask
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.topology import can_add, is_open
from gravexp.bodies.engine.walker import Walker, change, face_sides
from gravexp.jit import inline_kernel, lean_kernel


def anchor(model: Model, walker: Walker, body: int) -> bool:
    """Extend a body along shortest paths to all its anchors; False if one is out of reach."""
    required = walker.pull[body] == np.inf
    while (walker.label[required] != body + 1).any():
        if not _advance(model, walker, body, required, np.full(len(required), -1)):
            return False
    rules = model.rules
    for quota, owner in enumerate(rules.quota_body):
        while owner == body and rules.quota_range[quota, 0] > 0 >= walker.quota[quota]:
            region = rules.quota_weight[quota, model.lattice.cell_at] > 0
            if not _advance(model, walker, body, region, np.full(len(region), -1)):
                return False
    return True


@lean_kernel
def _advance(model: Model, walker: Walker, body: int, goal: Mask, parent: Ints) -> bool:
    """Add the cells of a shortest path to a vacant goal site, as far as the shape rules let."""
    end = _search(model, walker, body, goal, parent)
    if end < 0:
        return False
    child = end
    while parent[end] != end:  # turn the links round, to run from the body outward
        parent[end], child, end = child, end, parent[end]
    while can_add(model, walker, body, end):
        change(model, walker, body, end, 1)
        end, child = child, parent[child]
    return True


@inline_kernel
def _search(model: Model, walker: Walker, body: int, goal: Mask, parent: Ints) -> int:
    """Breadth first from the boundary. Returns the goal site reached, or -1."""
    for slot in range(walker.face_count[body]):
        site = face_sides(model, walker, body, slot)[1]
        if can_add(model, walker, body, site):
            parent[site] = site
    queue, head, tail = walker.queue, 0, 0
    for site in range(len(parent)):
        if parent[site] == site:
            queue[tail] = site
            tail += 1
    while head < tail and not goal[queue[head]]:
        for side in range(len(model.lattice.faces)):
            site = queue[head] + model.lattice.faces[side]
            if parent[site] < 0 and is_open(model, walker, body, site):
                parent[site], queue[tail] = queue[head], site
                tail += 1
        head += 1
    return queue[head] if head < tail else -1

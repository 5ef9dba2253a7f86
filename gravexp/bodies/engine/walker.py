"""One support, with everything kept current that makes changing a cell cheap.

A change has two halves. `relabel` is light and is undone when a move is refused; `commit` follows
it once the move is taken.
"""

from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.engine.allowance import MOMENTS, moments_of
from gravexp.bodies.engine.lattice import natural
from gravexp.bodies.engine.model import Model
from gravexp.bodies.engine.random import LUCK
from gravexp.bodies.engine.residual import add_scaled, dot, excess, misfit_after, outside
from gravexp.jit import inline_kernel, lean_kernel, subroutine

_ROUNDING = 1e-6
"""Running sums of quota weights may drift by this many cells."""
_MOST_SIDES = 6
"""A loop with a constant bound is unrolled; one of unknown length is set up for SIMD, in vain."""

_STATE = np.dtype(
    [
        ("seed", "u8"),
        ("stocked", "i8"),  # how many of `luck` are unused
        ("spurs", "i8"),  # missing neighbours, summed over the cells
        ("breach", "f8"),  # how many cells the quotas and extents are off by
        ("squares", "f8"),  # of the white residual
        ("misfit", "f8"),
        ("flood", "i8"),  # the number of the latest flood fill
    ],
    align=True,
)


class Walker(NamedTuple):
    state: Any
    luck: Floats
    label: Bytes
    """(sites): 0 for host rock, body + 1 otherwise."""
    bits: Bytes
    """(bodies, bytes): the same, packed as in `Supports`."""
    neighbours: Ints
    """(bodies, sites): how many of a site's face neighbours the body holds."""
    pull: Floats
    """(bodies, sites): the energy gained by holding a site; at first the model's."""
    face_list: Ints
    """(bodies, ...): the boundary faces, each as 8 × its inner site + its side of that site."""
    face_count: Ints
    face_slot: Ints
    """(bodies, 8 × sites): each face's place in the list + 1."""
    moments: Floats
    """(bodies, MOMENTS), in cells. They are whole numbers, so they never drift."""
    allowed: Floats
    """(bodies): the allowance of each, as of the latest walk."""
    quota: Floats
    layer_cells: Ints
    """(bodies, axes, layers): the cells that a body holds in each layer across an axis."""
    extent: Ints
    residual: Floats
    white_residual: Floats
    flooded: Ints
    """(sites): the number of the latest flood fill that reached a site."""
    queue: Ints


def new_walker(model: Model, rng: np.random.Generator) -> Walker:
    """A walker that holds no cells yet, with a random stream of its own."""
    bodies, sites = model.rules.pull.shape
    cells, axes = model.lattice.position.shape
    limited_axes = model.rules.extent_range.shape[1]
    state = np.zeros(1, _STATE)[0]
    state["seed"] = rng.integers(2**64, dtype=np.uint64)
    return Walker(
        state=state,
        luck=np.zeros(LUCK),
        label=np.zeros(sites, np.uint8),
        bits=np.zeros((bodies, -(-cells // 8)), np.uint8),
        neighbours=np.zeros((bodies, sites), np.int8),
        pull=model.rules.pull.copy(),
        face_list=np.zeros((bodies, axes * sites), np.int32),
        face_count=np.zeros(bodies, np.int64),
        face_slot=np.zeros((bodies, 8 * sites), np.int32),
        moments=np.zeros((bodies, MOMENTS)),
        allowed=np.zeros(bodies),
        quota=np.zeros(len(model.rules.quota_body)),
        layer_cells=np.zeros(
            (bodies, limited_axes, model.lattice.position[-1].max() + 1), np.int64
        ),
        extent=np.zeros((bodies, limited_axes), np.int64),
        residual=model.data.observed.copy(),
        white_residual=model.data.white_observed.copy(),
        flooded=np.zeros(sites, np.int64),
        queue=np.zeros(sites, np.int64),
    )


@inline_kernel
def keeps_priors(walker: Walker) -> bool:
    return walker.state.spurs == 0 and walker.state.breach == 0


@inline_kernel
def is_admissible(model: Model, walker: Walker) -> bool:
    return keeps_priors(walker) and excess(model.data, walker.state.misfit) == 0


@inline_kernel
def count_faces(walker: Walker) -> int:
    faces = 0
    for body in range(len(walker.face_count)):
        faces += walker.face_count[body]
    return faces


@inline_kernel
def holds(bits: Bytes, cell: int) -> bool:
    return (bits[cell >> 3] >> (cell & 7)) & 1 == 1


@inline_kernel
def face_sides(model: Model, walker: Walker, body: int, slot: int) -> tuple[int, int]:
    """The sites inside and outside the body at one of its boundary faces."""
    face = natural(walker.face_list[body, slot])
    return face >> 3, natural((face >> 3) + model.lattice.faces[face & 7])


@inline_kernel
def lack(model: Model, neighbours: int) -> int:
    """How many neighbours short of the rule a cell is."""
    return max(model.rules.min_neighbours - neighbours, 0)


@inline_kernel
def spurs_beside(model: Model, walker: Walker, body: int, site: int) -> int:
    """How many of the body's cells next to a site are short of neighbours."""
    count = 0
    for side in range(_MOST_SIDES):
        if side == len(model.lattice.faces):
            break
        other = natural(site + model.lattice.faces[side])
        is_short = walker.neighbours[body, other] < model.rules.min_neighbours
        count += (walker.label[other] == body + 1) & is_short
    return count


@inline_kernel
def relabel(model: Model, walker: Walker, body: int, site: int, sign: int) -> None:
    """Give a site to a body (sign 1) or take it away (-1), keeping spurs and quotas current."""
    counts, mine = walker.neighbours[body], body + 1
    walker.label[site] = mine if sign > 0 else 0
    spurs = sign * lack(model, counts[site])
    for side in range(_MOST_SIDES):
        if side == len(model.lattice.faces):
            break
        other = natural(site + model.lattice.faces[side])
        before = counts[other]
        counts[other] = before + sign
        spurs += (walker.label[other] == mine) * (lack(model, before + sign) - lack(model, before))
    walker.state.spurs += spurs
    if len(walker.quota) or walker.extent.shape[1]:
        _count_cell(model, walker, body, natural(model.lattice.cell_at[site]), sign)
        walker.state.breach = _breach(model, walker)


@inline_kernel
def _count_cell(model: Model, walker: Walker, body: int, cell: int, sign: int) -> None:
    for quota in range(len(walker.quota)):
        if model.rules.quota_body[quota] == body:
            walker.quota[quota] += sign * model.rules.quota_weight[quota, cell]
    for axis in range(walker.extent.shape[1]):
        layer = model.lattice.position[cell, axis]
        before = walker.layer_cells[body, axis, layer]
        walker.layer_cells[body, axis, layer] = before + sign
        if before == 0 or before + sign == 0:
            walker.extent[body, axis] += sign


@inline_kernel
def _breach(model: Model, walker: Walker) -> float:
    total = 0.0
    for quota in range(len(walker.quota)):
        span = model.rules.quota_range[quota]
        total += outside(walker.quota[quota], span[0] - _ROUNDING, span[1] + _ROUNDING)
    for body in range(walker.extent.shape[0]):
        for axis in range(walker.extent.shape[1]):
            span = model.rules.extent_range[body, axis]
            total += outside(walker.extent[body, axis], span[0], span[1])
    return total


@inline_kernel
def commit(model: Model, walker: Walker, body: int, site: int, sign: int) -> None:
    """Bring the bits, the moments, the boundary and the residuals in line with a `relabel`."""
    data, cell = model.data, natural(model.lattice.cell_at[site])
    walker.bits[body, cell >> 3] ^= 1 << (cell & 7)
    for i, moment in enumerate(moments_of(model.lattice.position, cell, float(sign))):
        walker.moments[body, i] += moment
    _turn_faces(model.lattice.faces, walker, body, site, sign)
    scale = -sign * data.contrast[body, cell]
    add_scaled(walker.residual, scale, data.rows[data.kind[body], cell])
    if len(walker.white_residual):
        add_scaled(walker.white_residual, scale, data.white_rows[data.kind[body], cell])


@inline_kernel
def _turn_faces(steps: Ints, walker: Walker, body: int, site: int, sign: int) -> None:
    """Each face of a changed site leaves the boundary if it was on it, and else joins it.

    Which it does is a matter of chance, so masks take the place of branches.
    """
    faces, slots, count = walker.face_list[body], walker.face_slot[body], walker.face_count[body]
    axes = len(steps) >> 1
    for side in range(_MOST_SIDES):
        if side == len(steps):
            break
        outward = 8 * site + side
        inward = 8 * (site + steps[side]) + (side + axes if side < axes else side - axes)
        old, new = (inward, outward) if sign > 0 else (outward, inward)
        slot = np.int64(slots[natural(old)])
        leaves = -slot >> 63  # all ones, or 0
        face = new ^ (new ^ faces[natural(count + leaves)]) & leaves
        place = count ^ (count ^ slot - 1) & leaves
        faces[natural(place)], slots[natural(face)] = face, place + 1
        slots[natural(old)] = 0
        count += 1 + 2 * leaves
    walker.face_count[body] = count


@subroutine
def change(model: Model, walker: Walker, body: int, site: int, sign: int) -> None:
    """Add or remove a cell, unchecked. Call `measure` after the last change."""
    relabel(model, walker, body, site, sign)
    commit(model, walker, body, site, sign)


@subroutine
def measure(model: Model, walker: Walker) -> None:
    """Compute the misfit afresh, which also clears the rounding that moves pile up."""
    data = model.data
    for rows, observed, residual in (
        (data.rows, data.observed, walker.residual),
        (data.white_rows, data.white_observed, walker.white_residual),
    ):
        _subtract_field(model, walker, rows, observed, residual)
    plain = walker.residual
    white = walker.white_residual if len(walker.white_residual) else plain
    walker.state.squares = dot(white, white)
    walker.state.misfit = misfit_after(data.norm, plain, 0.0, plain, 0.0, plain)
    walker.state.breach = _breach(model, walker)


@inline_kernel
def _subtract_field(
    model: Model, walker: Walker, rows: Floats, observed: Floats, residual: Floats
) -> None:
    for i in range(len(residual)):
        residual[i] = observed[i]
    for body in range(len(walker.bits)):
        for byte in range(walker.bits.shape[1] if len(residual) else 0):
            for cell in range(8 * byte, 8 * byte + 8 * (walker.bits[body, byte] > 0)):
                if holds(walker.bits[body], cell):
                    row = rows[model.data.kind[body], cell]
                    add_scaled(residual, -model.data.contrast[body, cell], row)


@lean_kernel
def load(model: Model, walker: Walker, bits: Bytes) -> None:
    """Become the support that `bits` (bodies, bytes) hold."""
    for sign in (-1, 1):  # a cell may pass from one body to another
        for body in range(len(bits)):
            for byte in range(bits.shape[1]):
                differs = bits[body, byte] != walker.bits[body, byte]
                for cell in range(8 * byte, 8 * byte + 8 * differs):
                    if holds(bits[body], cell) - holds(walker.bits[body], cell) == sign:
                        change(model, walker, body, model.lattice.site_of[cell], sign)
    measure(model, walker)


@inline_kernel
def save(walker: Walker, bits: Bytes) -> None:
    for body in range(len(bits)):
        for byte in range(bits.shape[1]):
            bits[body, byte] = walker.bits[body, byte]

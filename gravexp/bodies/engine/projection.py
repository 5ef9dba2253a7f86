"""Few directions that span many rows, and rows projected on them.

BLAS would do both, but its sums may depend on how many threads it has.
"""

import math

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.engine.residual import add_scaled, dot
from gravexp.jit import lanes, lean_kernel


@lean_kernel
def span(rows: Floats, enough: float, basis: Floats) -> int:
    """Fill `basis` by Gram–Schmidt: the first row, and then always the longest that is left.

    Stops at a whole number of lanes, once the squares left in `rows` sum to `enough` at most, and
    returns the number of directions; or 0 if `basis` has too little room.
    """
    longest = 0
    for count in range(len(basis)):
        direction = basis[count]
        add_scaled(direction, 1.0, rows[longest])
        for earlier in range(count):  # a second time, against rounding
            add_scaled(direction, -dot(direction, basis[earlier]), basis[earlier])
        length = math.sqrt(dot(direction, direction))
        for i in range(len(direction)):
            direction[i] = direction[i] / length if length > 0 else 0.0
        left = most = 0.0
        for row in range(len(rows)):
            add_scaled(rows[row], -dot(rows[row], direction), direction)
            squares = dot(rows[row], rows[row])
            left += squares
            if squares > most:
                longest, most = row, squares
        if left <= enough and (count + 1) % lanes.WIDTH == 0:
            return count + 1
    return 0


def in_blocks(basis: Floats) -> Floats:
    """(directions / lanes, m, lanes) from (directions, m), filled up with directions of 0."""
    padded = np.pad(basis, [(0, -len(basis) % lanes.WIDTH), (0, 0)])
    blocks = lanes.zeros_in_lanes(len(padded) // lanes.WIDTH, basis.shape[1], lanes.WIDTH)
    blocks[:] = padded.reshape(len(blocks), lanes.WIDTH, -1).swapaxes(1, 2)
    return blocks


@lean_kernel
def project(rows: Floats, blocks: Floats, out: Floats) -> None:
    """`out` = `rows` @ basis.T, for a basis `in_blocks`."""
    last = len(rows) - 1
    for i in range(0, len(rows), 4):  # four at once hide the latency of the additions
        j, k, n = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        first, second, third, fourth = rows[i], rows[j], rows[k], rows[n]
        for block in range(len(blocks)):
            a = b = c = d = lanes.spread(0.0)
            for datum in range(rows.shape[1]):
                directions = lanes.read(blocks[block, datum], 0)
                a = lanes.multiply_add(lanes.spread(first[datum]), directions, a)
                b = lanes.multiply_add(lanes.spread(second[datum]), directions, b)
                c = lanes.multiply_add(lanes.spread(third[datum]), directions, c)
                d = lanes.multiply_add(lanes.spread(fourth[datum]), directions, d)
            for row, sums in ((i, a), (j, b), (k, c), (n, d)):
                lanes.write(out[row], block * lanes.WIDTH, sums)

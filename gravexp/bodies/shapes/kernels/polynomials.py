"""The polynomial of a body's bumps, at many directions at once.

`points` are rows of x, y and z. All rows have room for `count` rounded up to a multiple of 64, and
what lies beyond `count` in a result means nothing.
"""

from typing import Any

from gravexp.arrays import Floats
from gravexp.bodies.engine.lattice import natural
from gravexp.bodies.shapes.prior import Form
from gravexp.jit import inline_kernel, subroutine
from gravexp.jit.lanes import WIDTH, multiply_add, read, spread, write

Four = tuple[Any, Any, Any, Any]
"""Four sets of lanes at once hide the latency of each."""


@subroutine
def evaluate(form: Form, coefficients: Floats, points: Floats, count: int, values: Floats) -> None:
    """By Horner's rule, in x within y within z."""
    terms = form.term_of
    for start in range(0, count, 4 * WIDTH):
        x, y, z = _read(points[0], start), _read(points[1], start), _read(points[2], start)
        whole = _spread(0.0)
        for k in range(1, -1, -1):
            plane, degree = _spread(0.0), terms.shape[0] - 1 - k
            for j in range(min(degree, terms.shape[1] - 1), -1, -1):
                line = _spread(0.0)
                for i in range(degree - j, -1, -1):
                    term = natural(terms[natural(i), natural(j), k])
                    line = _multiply_add(line, x, _spread(coefficients[term]))
                plane = _multiply_add(plane, y, line)
            whole = _multiply_add(whole, z, plane)
        for part in range(4):
            write(values, start + part * WIDTH, whole[part])


@subroutine
def weigh_monomials(form: Form, weights: Floats, points: Floats, count: int, rows: Floats) -> None:
    """Fill a row for each monomial with its values times the weights."""
    for i in range(0, count, WIDTH):
        write(rows[0], i, read(weights, i))
    for term in range(1, len(form.factor_axis)):
        axis = natural(form.factor_axis[term])
        lower, factor = rows[natural(form.lowered[axis, term])], points[axis]
        for i in range(0, count, WIDTH):
            write(rows[term], i, multiply_add(read(lower, i), read(factor, i), spread(0.0)))


@inline_kernel
def _read(row: Floats, i: int) -> Four:
    return read(row, i), read(row, i + WIDTH), read(row, i + 2 * WIDTH), read(row, i + 3 * WIDTH)


@inline_kernel
def _spread(value: float) -> Four:
    lanes = spread(value)
    return lanes, lanes, lanes, lanes


@inline_kernel
def _multiply_add(a: Four, b: Four, c: Four) -> Four:
    first, second = multiply_add(a[0], b[0], c[0]), multiply_add(a[1], b[1], c[1])
    return first, second, multiply_add(a[2], b[2], c[2]), multiply_add(a[3], b[3], c[3])

"""The parameters of a smooth body, and their prior, which knows nothing of cells.

A body is a ball whose radius has bumps. It is then bent, stretched, scaled and moved:

    position = centre + radius × exp(stretch) × bent(point of the bumpy ball)

Bending is a shear and the stretch has no trace, so neither changes the volume. About a third of the
bodies are cut off by a level roof, as by erosion before their cover was laid down. Size and depth
are log-uniform, so that the data alone decide both.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.jit import inline_kernel

CENTRE, MASS, STRETCH, BEND, ROUGHNESS, CONTRAST, DIRECTION = 0, 3, 4, 13, 16, 17, 18
ROOF, BUMPS = 21, 22
"""Where each part starts in a body's description, which is linear in its parameters."""
DESCRIPTION = 64
STRETCH_SCALE, BEND_SCALE, TAIL = 0.45, 0.2, 4.0
"""Both follow Student's law with `TAIL` degrees of freedom, which leaves room for thin sheets."""
_HIGHEST_DEGREE = {2: 8, 3: 5}
_BUMP_RMS, _ROUGHNESS_SPREAD, _DECAY = 0.14, 0.5, 2.5
"""The bumps' RMS is log-normal, and their variance falls as this power of their degree."""
_PROBES = {2: 48, 3: 128}


class Form(NamedTuple):
    """What all the bodies under a profile, or under a map, have in common."""

    axes: int
    expand: Floats
    """(DESCRIPTION, parameters). The parameters are the place of the top, the log mass, the
    stretch, the bend, and then the standard normal ones: roughness, contrast, direction, roof and
    bumps."""
    bump_variance: Floats
    """(parameters): what the square of each adds to the variance of the radius."""
    powers: Ints
    """(3, monomials): the bumps are a polynomial in the direction from the centre."""
    term_of: Ints
    """The monomial with each power of x, y and z."""
    lowered: Ints
    """(3, monomials): which monomial has one power less of an axis."""
    factor_axis: Ints
    """(monomials): an axis of which each has a power."""
    probes: Floats
    """(3, n): evenly spread directions."""

    @property
    def parameters(self) -> int:
        return self.expand.shape[1]


@cache
def form_of(axes: int) -> Form:
    used = [0, 2] if axes == 2 else [0, 1, 2]
    powers = _monomials(axes)
    bumps, variances = _harmonics(axes, powers)
    parts = [
        (CENTRE, np.eye(3)[used]),
        (MASS, np.ones((1, 1))),
        (STRETCH, STRETCH_SCALE * traceless_basis(axes).reshape(-1, 9)),
        (BEND, BEND_SCALE * np.eye(3)[used]),
        (ROUGHNESS, np.full((1, 1), _ROUGHNESS_SPREAD)),
        (CONTRAST, np.ones((1, 1))),
        (DIRECTION, np.eye(3)),
        (ROOF, np.ones((1, 1))),
        (BUMPS, bumps * np.sqrt(variances)[:, None]),
    ]
    expand = np.vstack(
        [np.pad(rows, ((0, 0), (at, DESCRIPTION - at - rows.shape[1]))) for at, rows in parts]
    )
    numbers = {tuple(row): number for number, row in enumerate(powers.tolist())}
    lowered = [
        [numbers.get(tuple(row - step), 0) for row in powers] for step in np.eye(3, dtype=int)
    ]
    term_of = np.zeros(powers.max(axis=0) + 1, np.int64)
    term_of[tuple(powers.T)] = np.arange(len(powers))
    return Form(
        axes,
        np.ascontiguousarray(expand.T),
        np.pad(variances, (len(expand) - len(variances), 0)),
        np.ascontiguousarray(powers.T),
        term_of,
        np.array(lowered),
        powers.argmax(axis=1),
        np.ascontiguousarray(_directions(axes, _PROBES[axes]).T),
    )


def ellipsoid(
    form: Form, centre: Floats, semi_axes: Floats, direction: Floats, roof: float = 0.0
) -> Floats:
    """The parameters of an upright ellipsoid at its middle contrast, magnetised along a vector.

    A `roof` of 2 cuts off about its upper half, and 0 nothing.
    """
    from_three_axes = [0, 2] if form.axes == 2 else [0, 1, 2]
    logs = np.zeros(3)
    logs[from_three_axes] = np.log(semi_axes) - np.log(semi_axes).mean()
    description = np.zeros(DESCRIPTION)
    description[from_three_axes] = centre
    description[CENTRE + 2] += semi_axes[-1]
    description[MASS] = np.log(ball_measure(form.axes) * np.prod(semi_axes))
    description[STRETCH:BEND] = np.diag(logs).ravel()
    description[DIRECTION:ROOF] = direction
    description[ROOF] = roof
    return np.linalg.lstsq(form.expand, description, rcond=None)[0]


def contrasts_of(form: Form, parameters: Floats, ranges: Sequence[tuple[float, float]]) -> Floats:
    """(n, b) for `parameters` (n, b, ...): each is uniform in its body's range."""
    from scipy.special import ndtr

    weakest, strongest = np.transpose([sorted(each, key=abs) for each in ranges])
    return weakest + (strongest - weakest) * ndtr(parameters @ form.expand[CONTRAST])


def directions_of(form: Form, parameters: Floats) -> Floats:
    """(n, b, 3): unit vectors of magnetisation."""
    vectors = parameters @ form.expand[DIRECTION:ROOF].T
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@inline_kernel
def ball_measure(axes: int) -> float:
    return math.pi * (1 if axes == 2 else 4 / 3)


def traceless_basis(axes: int) -> Floats:
    """(n, 3, 3): orthonormal symmetric matrices of no trace, so that no dip is preferred."""
    shears = np.zeros((3, 3, 3))
    for shear, (i, j) in zip(shears, [(0, 2), (0, 1), (1, 2)], strict=True):
        shear[i, j] = shear[j, i] = math.sqrt(0.5)
    upright = [np.diag([1.0, 0, -1]) / math.sqrt(2), np.diag([1.0, -2, 1]) / math.sqrt(6)]
    return np.array([upright[0], shears[0]] if axes == 2 else [*upright, *shears])


def _monomials(axes: int) -> Ints:
    """(n, 3), by rising degree. On the unit sphere z² is a polynomial in the others."""
    highest = _HIGHEST_DEGREE[axes]
    ranges = range(highest + 1), range(1 if axes == 2 else highest + 1), range(2)
    rows = [row for row in itertools.product(*ranges) if sum(row) <= highest]
    return np.array(sorted(rows, key=sum))


def _harmonics(axes: int, powers: Ints) -> tuple[Floats, Floats]:
    """The coefficients of orthonormal harmonics, and the prior variance of each.

    Those below the third degree would only repeat the size, the centre and the stretch.
    """
    values = np.prod(_directions(axes, 4000)[:, None] ** powers, axis=2)
    triangle = np.linalg.cholesky(values.T @ values / len(values))
    degrees = powers.sum(axis=1)
    kept = degrees >= 3
    variances = degrees[kept] ** -_DECAY / np.bincount(degrees)[degrees[kept]]
    return np.linalg.inv(triangle)[kept], _BUMP_RMS**2 * variances / variances.sum()


def _directions(axes: int, count: int) -> Floats:
    """(count, 3): round the circle, or over the sphere along Fibonacci's spiral."""
    places = (np.arange(count) + 0.5) / count
    if axes == 2:
        turns = 2 * np.pi * places
        return np.column_stack([np.cos(turns), np.zeros(count), np.sin(turns)])
    heights, angles = 1 - 2 * places, np.pi * (3 - math.sqrt(5)) * np.arange(count)
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights])

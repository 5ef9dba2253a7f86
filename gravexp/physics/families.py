"""Random bodies of geological shape, to serve as synthetic truths.

A family draws a cross-section in free units. It is scaled to the grid's extent, never to its
cells, so the same random stream gives the same body on a finer grid. In 3D the section runs for
some length along a random strike.
"""

import numpy as np
from numpy.random import Generator

from gravexp.arrays import Floats, Mask
from gravexp.errors import InputError
from gravexp.physics.grid import Grid
from gravexp.physics.shapes import count_neighbours, in_polygon
from gravexp.plugins.decorators import shape_family
from gravexp.plugins.registry import SHAPE_FAMILIES

# Lengths are shares of the grid's height or of half its width, whichever is less.
_SECTION_AREA = {2: (0.12, 0.27), 3: (0.08, 0.12)}
_STRIKE_LENGTH = (0.5, 0.9)
_COVER = (0.06, 0.35)
_TALLEST, _DEEPEST = 0.8, 0.94
_OFF_CENTRE = 0.15  # of the grid's width
_ATTEMPTS = 200


@shape_family(tapered=True)
def lens(rng: Generator) -> Floats:
    """A gently tilted ellipse."""
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    ellipse = np.column_stack([rng.uniform(1.5, 3.5) * np.cos(angles), np.sin(angles)])
    return _turned(ellipse, rng.uniform(0, 20))


@shape_family
def dike(rng: Generator) -> Floats:
    """A steep wall with a level top and bottom."""
    height = rng.uniform(2.0, 4.0)
    lean = height / np.tan(np.radians(rng.uniform(70, 90)))
    return np.array([(0, 0), (1, 0), (1 + lean, -height), (lean, -height)])


@shape_family
def sheet(rng: Generator) -> Floats:
    """A tabular body of moderate dip."""
    length = rng.uniform(3.0, 5.0)
    return _turned(np.array([(0, 0), (length, 0), (length, -1), (0, -1)]), -rng.uniform(15, 60))


@shape_family
def faulted(rng: Generator) -> Floats:
    """A sill cut by a reverse fault, whose two limbs still touch."""
    left, right = rng.uniform(1.2, 2.4, 2)
    throw, heave = rng.uniform(0.5, 1.0), rng.uniform(0.5, 0.8)
    roof = [(-left, 0), (heave, 0), (heave, -throw), (right + heave, -throw)]
    floor = [(right + heave, -throw - 1), (0, -throw - 1), (0, -1), (-left, -1)]
    return np.array(roof + floor)


@shape_family
def l_shape(rng: Generator) -> Floats:
    """A sill with a feeder below one end, or a stock rising from one end."""
    arm, leg = rng.uniform(2.2, 3.5), rng.uniform(2.0, 3.0)
    outline = np.array([(0, 0), (arm, 0), (arm, 1), (1, 1), (1, leg), (0, leg)])
    return outline * [1, rng.choice([-1, 1])]


FAMILIES = SHAPE_FAMILIES.built_in()
"""The names that `any` takes in turn."""


def random_body(
    family: str, grid: Grid, rng: Generator, allowed: Mask | None = None, min_neighbours: int = 2
) -> Mask:
    """The cells of one body: connected, with no holes or spurs, and all of them `allowed`.

    It fills 5 to 13% of a section twice as wide as it is deep, and 1 to 3% of such a volume.
    """
    tapered = SHAPE_FAMILIES.find(family).traits["tapered"]
    for _ in range(_ATTEMPTS):
        drawn = _placed(_outline(family, rng), grid, rng, tapered)
        body = _tidied(drawn.reshape(grid.shape), min_neighbours).ravel()
        is_whole = body.sum() > 0.8 * drawn.sum()
        if is_whole and (allowed is None or allowed[body].all()):
            return body
    raise InputError(
        f"no random {family} fits the free cells of this grid; use a smaller grid.cell, a larger "
        "grid or fewer bodies"
    )


def _outline(family: str, rng: Generator) -> Floats:
    corners = np.asarray(SHAPE_FAMILIES.function(family)(rng))
    is_polygon = corners.dtype.kind in "iuf" and corners.shape[1:] == (2,)
    if not (is_polygon and 0 < _area(corners) < np.inf):
        raise InputError(
            f"The shape family {family} must return the corners (n × 2) of a polygon with an area."
        )
    return corners


def _placed(outline: Floats, grid: Grid, rng: Generator, tapered: bool) -> Mask:
    """Give a section its size, depth, position and strike."""
    extent = np.multiply(grid.spacing, grid.shape)
    unit = min(extent[-1], extent[:-1].min() / 2)
    outline = outline - (outline.min(axis=0) + outline.max(axis=0)) / 2
    scale = np.sqrt(rng.uniform(*_SECTION_AREA[grid.ndim]) / _area(outline))
    outline = outline * min(scale, _TALLEST / np.ptp(outline[:, 1]))
    height = np.ptp(outline[:, 1])
    cover = rng.uniform(_COVER[0], min(_COVER[1], _DEEPEST - height))
    middle = extent[:-1] * (0.5 + rng.uniform(-_OFF_CENTRE, _OFF_CENTRE, grid.ndim - 1))
    centre = np.append(middle, extent[-1] - unit * (cover + height / 2))
    points = (grid.centres() - grid.origin - centre) / unit
    if grid.ndim == 2:
        return in_polygon(points * [rng.choice([-1, 1]), 1], outline)
    across, along = _turned(points[:, :2], rng.uniform(0, 360)).T
    along = np.abs(along) / (rng.uniform(*_STRIKE_LENGTH) / 2)
    # An ellipsoid needs half as much length again to hold the volume of a cylinder.
    width = np.sqrt(np.maximum(1 - (along / 1.5) ** 2, 0)) if tapered else 1.0 * (along < 1)
    section = np.column_stack([across, points[:, 2]])
    return (width > 0) & in_polygon(section / np.where(width > 0, width, 1)[:, None], outline)


def _tidied(body: Mask, min_neighbours: int) -> Mask:
    """Trim the spurs that rasterising leaves, keep the largest piece and fill its holes."""
    from scipy import ndimage

    while True:
        neighbours = count_neighbours(body.ravel(), body.shape).reshape(body.shape)
        spurs = body & (neighbours < min_neighbours)
        if not spurs.any():
            break
        body = body & ~spurs
    pieces, count = ndimage.label(body)
    if count == 0:
        return body
    return ndimage.binary_fill_holes(pieces == 1 + np.bincount(pieces[body] - 1).argmax())


def _turned(points: Floats, degrees: float) -> Floats:
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return points @ np.array([[cosine, sine], [-sine, cosine]])


def _area(outline: Floats) -> float:
    u, v = outline.T
    return abs(u @ np.roll(v, 1) - v @ np.roll(u, 1)) / 2

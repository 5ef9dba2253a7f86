"""Compiling priors, given in metres and tonnes, to the cells of a grid."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.bodies.problem import ANY, Body, Range
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.boreholes import add_borehole, add_logged_holes
from gravexp.methods.bodies.priors.constraints import Constraints, whole_cells
from gravexp.methods.bodies.priors.contradictions import refuse_contradictions
from gravexp.methods.bodies.settings.body import BodySettings
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.settings.priors import LoggedHole
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.survey.materials import (
    contrast_of,
    extreme_contrasts,
    material_of,
    materials,
)
from gravexp.methods.shared.wording import listed
from gravexp.physics.shapes import count_neighbours

_SLACK = 1e-6
"""In cells: a wall this near to a limit lies on it."""


@dataclass(frozen=True)
class Priors:
    bodies: tuple[Body, ...]
    apart: tuple[tuple[int, int], ...]
    open_cells: Mask
    """The cells that some body may hold."""


def compile_priors(settings: BodiesSettings, space: Space, magnetometers: Floats) -> Priors:
    """Raises `InputError` if the priors contradict each other. No body may hold a magnetometer."""
    sought, min_neighbours = settings.sought, settings.priors.min_neighbours
    constraints = [_constrain(key, body, space, min_neighbours) for key, body in sought.items()]
    _add_common_bans(constraints, settings, space, magnetometers)
    _add_holes(constraints, settings, space)
    apart = _pairs_apart(settings)
    refuse_contradictions(constraints, apart, space.grid.shape, min_neighbours)
    kinds = materials(settings)
    bodies = [
        _compile(body, rules, kinds.index(material_of(body)), space)
        for body, rules in zip(sought.values(), constraints, strict=True)
    ]
    return Priors(tuple(bodies), apart, np.any([rules.allowed for rules in constraints], axis=0))


def depth_profile(body: BodySettings, space: Space) -> Floats | None:
    """The factor on a body's contrast in each cell, if it varies with depth."""
    if not body.depth_factors:
        return None
    depths, factors = zip(*body.depth_factors, strict=True)
    return np.interp(space.depth, depths, factors)


def _compile(body: BodySettings, rules: Constraints, kind: int, space: Space) -> Body:
    axes, measure = space.grid.ndim, space.grid.cell_measure
    extents = [rules.extents[axis][1] if axis in rules.extents else ANY for axis in range(axes)]
    return Body(
        contrast=contrast_of(body),
        kind=kind,
        profile=depth_profile(body, space),
        allowed=None if rules.allowed.all() else rules.allowed,
        required=rules.required if rules.needs else None,
        meets=tuple(region & rules.allowed for region in rules.meets.values()),
        size=rules.size,
        mass=(body.mass[0] / measure, body.mass[1] / measure) if body.mass else ANY,
        extent=tuple(extents) if rules.extents else (),
    )


def _constrain(key: str, body: BodySettings, space: Space, min_neighbours: int) -> Constraints:
    rules = Constraints(key, space.grid.size)
    _add_regions(rules, body, space, min_neighbours)
    _add_depths(rules, body, space)
    _add_extents(rules, body, space)
    if body.volume:
        rules.sizes[f"{key}.volume"] = whole_cells(body.volume, space.grid.cell_measure)
    if body.mass:
        rules.sizes[f"{key}.mass"] = _size_for_mass(key, body, body.mass, space)
    return rules


def _add_regions(rules: Constraints, body: BodySettings, space: Space, min_neighbours: int) -> None:
    key = rules.key
    if body.allowed:
        rules.bans[f"{key}.allowed"] = ~space.union(body.allowed, f"{key}.allowed")
    if body.forbidden:
        rules.bans[f"{key}.forbidden"] = space.union(body.forbidden, f"{key}.forbidden")
    for number, region in enumerate(body.contains):
        name = f"{key}.contains.{number}"
        rules.needs[name] = space.occupied(region, name)
    if body.outcrop:
        name, exposed = f"{key}.outcrop", space.surface
        outlines = [
            space.occupied(outline, f"{name}.{number}", among=exposed)
            for number, outline in enumerate(body.outcrop)
        ]
        rules.needs[name] = np.any(outlines, axis=0)
        # An outcrop one cell wide, or the upper end of one on a slope, would be a spur.
        beyond = exposed & ~rules.needs[name]
        company = count_neighbours(space.underground & ~beyond, space.grid.shape)
        lonely = rules.needs[name] & (company < min_neighbours)
        rules.bans[name] = beyond & (count_neighbours(lonely, space.grid.shape) == 0)


def _add_depths(rules: Constraints, body: BodySettings, space: Space) -> None:
    height = space.grid.spacing[-1]
    if body.top:
        roofs = (space.depth - height / 2).clip(0)
        low, high = _reaching_a_wall(body.top, roofs[space.underground], height)
        rules.bans[f"{rules.key}.top"] = space.underground & (roofs < low)
        rules.meets[f"{rules.key}.top"] = space.underground & (roofs <= high)
    if body.bottom:
        floors = space.depth + height / 2
        low, high = _reaching_a_wall(body.bottom, floors[space.underground], height)
        rules.bans[f"{rules.key}.bottom"] = floors > high
        rules.meets[f"{rules.key}.bottom"] = space.underground & (floors >= low)


def _reaching_a_wall(limits: Range, walls: Floats, height: float) -> Range:
    """Depth limits, widened by half a cell if they are so close that they fall between walls."""
    low, high = limits[0] - _SLACK * height, limits[1] + _SLACK * height
    if ((walls >= low) & (walls <= high)).any():
        return low, high
    return low - height / 2, high + height / 2


def _add_extents(rules: Constraints, body: BodySettings, space: Space) -> None:
    vertical = space.grid.ndim - 1
    if body.length and vertical == 1:
        raise InputError(f"{rules.key}.length: a profile has no y; grid.strike gives that extent.")
    for name, axis in (("width", 0), ("length", 1), ("height", vertical)):
        if limits := getattr(body, name):
            cells = whole_cells(limits, space.grid.spacing[axis])
            rules.extents[axis] = (f"{rules.key}.{name}", cells)


def _size_for_mass(key: str, body: BodySettings, mass: Range, space: Space) -> Range:
    """The numbers of cells that could have such a mass. One g/cm³ is one tonne in a m³."""
    if body.density is None:
        raise InputError(f"{key}.mass: the body has no density; limit {key}.volume instead.")
    cell_masses = np.abs(extreme_contrasts(body)) * space.grid.cell_measure
    return np.ceil(mass[0] / cell_masses.max() - _SLACK), mass[1] / cell_masses.min() + _SLACK


def _add_common_bans(
    bodies: list[Constraints], settings: BodiesSettings, space: Space, magnetometers: Floats
) -> None:
    priors = settings.priors
    bans = {
        "the air": ~space.underground,
        "the magnetic stations": space.cells_around(magnetometers),
        "priors.forbidden": space.union(priors.forbidden, "priors.forbidden"),
        "priors.known": space.union(priors.known, "priors.known"),
    }
    for rules in bodies:
        rules.bans |= {key: cells for key, cells in bans.items() if cells.any()}


def _add_holes(bodies: list[Constraints], settings: BodiesSettings, space: Space) -> None:
    logged = []
    for number, hole in enumerate(settings.priors.boreholes):
        key = "priors.drillholes" if isinstance(hole, LoggedHole) else f"priors.boreholes.{number}"
        target = _body_number(hole.body, f"{key}.body", settings) if hole.hit else None
        if isinstance(hole, LoggedHole):
            logged.append((hole, target))
        else:
            add_borehole(key, hole, space, bodies, target)
    if logged:
        add_logged_holes("priors.drillholes", logged, space, bodies)


def _pairs_apart(settings: BodiesSettings) -> tuple[tuple[int, int], ...]:
    apart = settings.priors.apart
    if isinstance(apart, bool):
        return tuple(combinations(range(len(settings.sought)), 2)) if apart else ()
    pairs = [sorted(_body_number(n, "priors.apart", settings) for n in pair) for pair in apart]
    if any(first == second for first, second in pairs):
        raise InputError("priors.apart: a pair names the same body twice.")
    return tuple((first, second) for first, second in pairs)


def _body_number(name: str | None, key: str, settings: BodiesSettings) -> int:
    """The index of a body given by its name or its number from 1."""
    names = settings.body_names
    numbers = {str(index + 1): index for index in range(len(names))}
    known = numbers | {each: index for index, each in enumerate(names)}
    if name in known:
        return known[name]
    if name is None and len(names) == 1:
        return 0
    problem = "say which body it hit" if name is None else f"there is no body {name!r}"
    raise InputError(f"{key}: {problem}; choose {listed(names, 'or')}.")

"""A grid and the bodies' priors on it, in the form that the kernels read."""

from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.problem import ANY, Body
from gravexp.bodies.shapes.kernels.energy import Canvas, Stage
from gravexp.bodies.shapes.kernels.filling import SHEETS, Lattice
from gravexp.bodies.shapes.kernels.frame import FRAME
from gravexp.bodies.shapes.kernels.levels import BLOCK, BLOCK_ROWS
from gravexp.bodies.shapes.kernels.rules import (
    AIR,
    BANNED,
    MEETS,
    REQUIRED,
    RULE,
    Rules,
    extremes_room,
)
from gravexp.bodies.shapes.prior import form_of
from gravexp.jit.lanes import zeros_in_lanes
from gravexp.physics.grid import Grid
from gravexp.physics.point_sources import in_three_axes

_GAP, _HIGH_GROUND = 2.0, 0.85

_PROP = 2
"""Cells of room beyond a required one, in which to prop it up if it would be a spur."""


def build_stage(
    grid: Grid, bodies: Sequence[Body], underground: Mask, apart: Sequence[tuple[int, int]] = ()
) -> Stage:
    """The ground and the grid's walls cut a shape off; every other prior repels it."""
    shape = np.array(grid.shape if grid.ndim == 3 else np.insert(grid.shape, 1, 1), np.int64)
    spacing = in_three_axes(np.array(grid.spacing))
    lattice = Lattice(in_three_axes(np.array(grid.origin)) + spacing / 2, spacing, shape)
    gaps = np.zeros((len(bodies), len(bodies)))
    for first, second in apart:
        gaps[first, second] = gaps[second, first] = _GAP
    flags = np.array([_flags(body, underground) for body in bodies])
    layers = underground.reshape(-1, shape[2]).sum(axis=1)
    heights = grid.origin[-1] + spacing[2] * layers
    exposed = (np.arange(shape[2]) == layers[:, None] - 1).ravel()
    records = np.zeros(len(bodies), RULE)
    for record, body, own in zip(records, bodies, flags, strict=True):
        record["weakest"], record["strongest"] = sorted(body.contrast, key=abs)
        record["kind"], record["kinds"] = body.kind, body.kinds
        record["has_cell_rules"] = bool(body.extent) or (own > AIR).any()
        crops_out = (own[exposed] & REQUIRED).any()
        record["ceiling"] = 1e30 if crops_out else np.quantile(heights, _HIGH_GROUND)
        record["regions"], record["reach"] = len(body.meets), _reach(body, shape)
        record["size"], record["mass"] = np.log(np.clip([body.size, body.mass], 1e-30, 1e30))
        extents = np.array(body.extent or [ANY] * grid.ndim).clip(max=1e30)
        record["extent"] = extents if grid.ndim == 3 else np.insert(extents, 1, (0, 1e30), axis=0)
    factors = np.array([body.factors(grid.size) for body in bodies], np.float32)
    ground = float(np.median(heights))
    return Stage(form_of(grid.ndim), lattice, Rules(records, flags, factors, gaps, ground))


def new_canvas(stage: Stage) -> Canvas:
    bodies, cells = stage.rules.flags.shape
    sites = int(np.prod(stage.lattice.shape + 2 * (stage.lattice.spacing > 0)))
    return Canvas(
        np.zeros(bodies, FRAME),
        zeros_in_lanes(bodies, SHEETS, sites),
        zeros_in_lanes(BLOCK_ROWS, BLOCK),
        np.zeros((bodies, 2, cells), np.int32),
        np.zeros((bodies, cells), np.float32),
        extremes_room(stage.rules.bodies["regions"].max()),
    )


def cell_measure(stage: Stage) -> float:
    spacing: Floats = stage.lattice.spacing
    return float(spacing[spacing > 0].prod())


def _flags(body: Body, underground: Mask) -> Bytes:
    flags = np.where(underground, 0, AIR)
    if body.allowed is not None:
        flags[underground & ~body.allowed] = BANNED
    if body.required is not None:
        flags[body.required] = REQUIRED
    for number, region in enumerate(body.meets):
        flags[region] |= MEETS << number
    return flags.astype(np.uint8)


def _reach(body: Body, shape: Ints) -> Ints:
    """The cells down to which, and up to which, a body's box must go to feel what it must hold."""
    low, high = shape - 1, np.zeros(3, np.int64)
    if body.required is not None and body.required.any():
        cells = np.argwhere(body.required.reshape(shape))
        low = (cells.min(axis=0) - _PROP).clip(0)
        high = (cells.max(axis=0) + _PROP).clip(max=shape - 1)
    for region in body.meets:
        columns = region.reshape(-1, shape[2])
        columns = columns[columns.any(axis=1)]
        low[2] = min(low[2], shape[2] - 1 - columns[:, ::-1].argmax(axis=1).max())
        high[2] = max(high[2], columns.argmax(axis=1).max())
    return np.array([low, high])

"""Cutting the bodies of one draw out of a grid, one after another."""

from typing import Any

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.shapes.kernels.carving import CLOSED, HELD, NEEDED, OPEN, carve
from gravexp.bodies.shapes.kernels.energy import Canvas, Stage
from gravexp.bodies.shapes.kernels.filling import (
    DISTANCE,
    box_size,
    inner_cells,
    measure_distances,
    site_of,
)
from gravexp.bodies.shapes.kernels.frame import set_frame
from gravexp.bodies.shapes.kernels.levels import POINT, trace_outline
from gravexp.bodies.shapes.kernels.rules import AIR, BANNED, REQUIRED, Rules
from gravexp.bodies.shapes.prior import CENTRE
from gravexp.jit import inline_kernel, kernel, subroutine


@kernel
def cut_shapes(
    stage: Stage, canvas: Canvas, parameters: Floats, counts: Ints, least: int, labels: Bytes
) -> Mask:
    """Label about `counts` (n, b) cells for each of `parameters` (n, b, ...); say which worked."""
    sites = canvas.sheets.shape[2]
    state, room = np.empty(sites, np.uint8), np.empty((2, sites), np.int32)
    is_whole, steps = np.empty(len(labels), np.bool_), np.empty(2 * stage.form.axes, np.int64)
    for draw in range(len(labels)):
        is_whole[draw] = True
        for body in range(counts.shape[1]):
            rule, frame, sheets = stage.rules.bodies[body], canvas.frames[body], canvas.sheets[body]
            set_frame(stage.form, parameters[draw, body], rule.weakest, rule.strongest, frame)
            measure_distances(stage.form, stage.lattice, rule.reach, frame, sheets, canvas.block)
            is_whole[draw] &= _cut_body(
                stage,
                frame,
                body,
                sheets[DISTANCE],
                counts[draw, body],
                least,
                labels[draw],
                state,
                steps,
                room,
            )
    return is_whole


@kernel
def cut_by_scores(
    stage: Stage, canvas: Canvas, scores: Floats, counts: Ints, least: int, labels: Bytes
) -> bool:
    """The same for one support, from each body's `scores` over the whole grid and its rim."""
    frame, sites, is_whole = canvas.frames[0], scores.shape[1], True
    state, room = np.empty(sites, np.uint8), np.empty((2, sites), np.int32)
    steps = np.empty(2 * stage.form.axes, np.int64)
    for axis in range(3):
        rim = int(stage.lattice.spacing[axis] > 0)
        frame.low[axis], frame.shape[axis] = -rim, stage.lattice.shape[axis] + 2 * rim
    for body in range(len(counts)):
        is_whole &= _cut_body(
            stage, frame, body, scores[body], counts[body], least, labels, state, steps, room
        )
    return is_whole


@subroutine
def _cut_body(
    stage: Stage,
    frame: Any,
    body: int,
    scores: Floats,
    count: int,
    least: int,
    labels: Bytes,
    state: Bytes,
    steps: Ints,
    room: Ints,
) -> bool:
    """Label its best cells by the `scores` over its box. The last three arguments are room."""
    shape, state = stage.lattice.shape, state[: box_size(frame)]
    for site in range(len(state)):
        state[site] = CLOSED
    for x in range(*inner_cells(frame, 0)):
        for y in range(*inner_cells(frame, 1)):
            for z in range(*inner_cells(frame, 2)):
                state[site_of(frame, x, y, z)] = _state_of(
                    stage.rules, shape, body, labels, x, y, z
                )
    strides = np.int64(1), frame.shape[1] * frame.shape[2], frame.shape[2]
    for axis in range(stage.form.axes):
        steps[2 * axis], steps[2 * axis + 1] = strides[axis], -strides[axis]
    if not carve(scores, state, steps, count, least, room):
        return False
    for x in range(*inner_cells(frame, 0)):
        for y in range(*inner_cells(frame, 1)):
            for z in range(*inner_cells(frame, 2)):
                if state[site_of(frame, x, y, z)] & HELD:
                    labels[(x * shape[1] + y) * shape[2] + z] = body + 1
    return True


@kernel
def outlines(stage: Stage, canvas: Canvas, body: int, parameters: Floats) -> Floats:
    """(n, probes, 3): points on the surface of each of one body's shapes, ground or no ground."""
    rule, frame = stage.rules.bodies[body], canvas.frames[body]
    points = np.empty((len(parameters), stage.form.probes.shape[1], 3))
    for draw in range(len(parameters)):
        set_frame(stage.form, parameters[draw], rule.weakest, rule.strongest, frame)
        trace_outline(stage.form, frame, canvas.block)
        for probe in range(points.shape[1]):
            for a in range(3):
                points[draw, probe, a] = (
                    frame.description[CENTRE + a] + canvas.block[POINT + a, probe]
                )
    return points


@inline_kernel
def _state_of(rules: Rules, shape: Ints, body: int, labels: Bytes, x: int, y: int, z: int) -> int:
    cell = (x * shape[1] + y) * shape[2] + z
    if labels[cell] or rules.flags[body, cell] & (AIR | BANNED):
        return CLOSED
    for other in range(len(rules.flags)):
        if other != body and rules.flags[other, cell] & REQUIRED:
            return CLOSED
        if other < body and rules.gaps[body, other] and _touches(shape, labels, other + 1, x, y, z):
            return CLOSED
    return OPEN | NEEDED if rules.flags[body, cell] & REQUIRED else OPEN


@subroutine
def _touches(shape: Ints, labels: Bytes, label: int, x: int, y: int, z: int) -> bool:
    for i in range(max(x - 1, 0), min(x + 2, shape[0])):
        for j in range(max(y - 1, 0), min(y + 2, shape[1])):
            for k in range(max(z - 1, 0), min(z + 2, shape[2])):
                if labels[(i * shape[1] + j) * shape[2] + k] == label:
                    return True
    return False

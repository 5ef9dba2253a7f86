"""The negative log probability of the bodies' parameters, given all else, and its gradient."""

import math
from typing import Any, NamedTuple

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.engine.lattice import natural
from gravexp.bodies.shapes.kernels.filling import (
    BY_DISTANCE,
    DISTANCE,
    Lattice,
    filled_share,
    inner_cells,
    measure_distances,
    pull_on_shape,
    site_of,
)
from gravexp.bodies.shapes.kernels.frame import (
    add_frame_gradient,
    add_multiple,
    clear,
    dot,
    set_frame,
)
from gravexp.bodies.shapes.kernels.rules import (
    AIR,
    BANNED,
    REQUIRED,
    Rules,
    cell_energy,
    depth_energy,
    frame_energy,
    overlap_energy,
)
from gravexp.bodies.shapes.prior import DIRECTION, TAIL, Form
from gravexp.jit import inline_kernel, subroutine
from gravexp.jit.lanes import WIDTH, multiply_add, read, spread, total, write
from gravexp.physics.host import strength_energy

DIRECTION_LENGTH = 5.0
"""A direction is a normal vector, kept near this length so that it turns at an even pace."""


class Stage(NamedTuple):
    """The grid on which shapes are drawn."""

    form: Form
    lattice: Lattice
    rules: Rules


class Canvas(NamedTuple):
    """One chain's room to draw b bodies in."""

    frames: Any
    """(b) of `FRAME`."""
    sheets: Floats
    """(b, SHEETS, cells with a rim)"""
    block: Floats
    filled: Ints
    """(b, 2, cells): the site and the cell of each that a body fills at all."""
    amounts: Floats
    """(b, cells): its share of each of those, times the factor on the contrast."""
    extremes: Any


class Misfit(NamedTuple):
    """The likelihood of the bodies' field in k modes, with the neighbours' strengths integrated
    out. Only the first modes follow the bodies; in the rest their field is taken as fixed."""

    rows: Floats
    """(kinds, cells, k): sensitivities. Like `parts` and `by_field`, from `zeros_in_lanes`."""
    counts: Ints
    """How many modes follow the bodies, and how many neighbours there are."""
    target: Floats
    precision: Floats
    deflation: Floats
    """(neighbours, k): the squares of a residual along these come off its energy."""
    offsets: Floats
    """(neighbours): what the fixed modes add along them."""
    host_ratios: Floats
    """For each host, its RMS over the bodies' peak field, if their modes had a length of 1."""
    field: Floats
    parts: Floats
    """(b, 3, k): each body's field at unit contrast, for each of its kinds."""
    by_field: Floats


@subroutine
def energy_and_gradient(
    stage: Stage, misfit: Misfit, canvas: Canvas, parameters: Floats, gradient: Floats
) -> float:
    """Both arrays hold the bodies' parameters one after another. Leaves their field in `misfit`."""
    form, rules, frames = stage.form, stage.rules, canvas.frames
    each, energy = form.expand.shape[1], 0.0
    clear(gradient)
    clear(misfit.field[: misfit.counts[0]])
    for body in range(len(frames)):
        own = slice(body * each, (body + 1) * each)
        draw_body(stage, canvas, body, parameters[own])
        _add_field(rules.bodies[body], misfit, canvas, body)
        prior = _prior_energy(form, parameters[own], gradient[own])
        frames[body].prior = prior + _rules_energy(stage, canvas, body)
        energy += frames[body].prior
    energy += _misfit_energy(misfit)
    for body in range(len(frames)):
        own, rule = slice(body * each, (body + 1) * each), rules.bodies[body]
        _pull_on_cells(rules, misfit, canvas, body)
        pull_on_shape(form, stage.lattice, frames[body], canvas.sheets[body], canvas.block)
        span = rule.strongest - rule.weakest
        add_frame_gradient(form, parameters[own], span, frames[body], gradient[own])
    return energy


@subroutine
def draw_body(stage: Stage, canvas: Canvas, body: int, parameters: Floats) -> None:
    rule, frame = stage.rules.bodies[body], canvas.frames[body]
    set_frame(stage.form, parameters, rule.weakest, rule.strongest, frame)
    sheets = canvas.sheets[body]
    measure_distances(stage.form, stage.lattice, rule.reach, frame, sheets, canvas.block)
    flags, factors = stage.rules.flags[body], stage.rules.factors[body]
    filled, amounts = canvas.filled[body], canvas.amounts[body]
    _fill_cells(stage.lattice.shape, flags, factors, sheets[DISTANCE], frame, filled, amounts)


@inline_kernel
def _fill_cells(
    shape: Ints,
    flags: Bytes,
    factors: Floats,
    distance: Floats,
    frame: Any,
    filled: Ints,
    amounts: Floats,
) -> None:
    count, size, mass = 0, 0.0, 0.0
    bottom, top = inner_cells(frame, 2)
    for x in range(*inner_cells(frame, 0)):
        for y in range(*inner_cells(frame, 1)):
            first_site, first_cell = site_of(frame, x, y, 0), (x * shape[1] + y) * shape[2]
            for z in range(bottom, top):
                site, cell = np.uint64(first_site + z), np.uint64(first_cell + z)
                flag = flags[cell]
                if (distance[site] > -1 or flag & REQUIRED) and not flag & (AIR | BANNED):
                    share = 1.0 if flag & REQUIRED else filled_share(distance[site])
                    filled[0, count], filled[1, count] = site, cell
                    amounts[count] = share * factors[cell]
                    count, size, mass = count + 1, size + share, mass + share * factors[cell]
    frame.filled, frame.size, frame.mass = count, size, mass


@inline_kernel
def _mixing(rule: Any, frame: Any, kind: int) -> float:
    """The share of one of a body's kinds in its field: a component of its direction, or 1."""
    direction = frame.description[DIRECTION : DIRECTION + 3]
    return direction[kind] / math.sqrt(dot(direction, direction)) if rule.kinds > 1 else 1.0


@subroutine
def _add_field(rule: Any, misfit: Misfit, canvas: Canvas, body: int) -> None:
    frame, modes = canvas.frames[body], misfit.counts[0]
    cells, amounts = canvas.filled[body, 1, : frame.filled], canvas.amounts[body]
    for kind in range(rule.kinds):
        part = misfit.parts[body, kind, :modes]
        _sum_rows(misfit.rows[rule.kind + kind], cells, amounts, part)
        add_multiple(misfit.field[:modes], frame.contrast * _mixing(rule, frame, kind), part)


@inline_kernel
def _sum_rows(rows: Floats, cells: Ints, amounts: Floats, field: Floats) -> None:
    """Four rows at a time, which spares three of four loads and stores of the sum."""
    clear(field)
    whole = len(cells) - len(cells) % 4
    for j in range(0, whole, 4):
        a, b = rows[natural(cells[j])], rows[natural(cells[j + 1])]
        c, d = rows[natural(cells[j + 2])], rows[natural(cells[j + 3])]
        p, q = spread(amounts[j]), spread(amounts[j + 1])
        r, s = spread(amounts[j + 2]), spread(amounts[j + 3])
        for i in range(0, len(field), WIDTH):
            sums = multiply_add(p, read(a, i), multiply_add(q, read(b, i), read(field, i)))
            write(field, i, multiply_add(r, read(c, i), multiply_add(s, read(d, i), sums)))
    for j in range(whole, len(cells)):
        add_multiple(field, amounts[j], rows[cells[j]])


@inline_kernel
def _along(by_field: Floats, row: Floats) -> float:
    """`dot`, for arrays that are padded to whole lanes."""
    sums = spread(0.0)
    for i in range(0, len(by_field), WIDTH):
        sums = multiply_add(read(by_field, i), read(row, i), sums)
    return float(total(sums))


@subroutine
def _misfit_energy(misfit: Misfit) -> float:
    modes, field, by_field = misfit.counts[0], misfit.field, misfit.by_field
    energy, power = 0.0, dot(field, field) + 1e-300
    for i in range(modes):
        excess = field[i] - misfit.target[i]
        by_field[i] = misfit.precision[i] * excess
        energy += misfit.precision[i] * excess * excess / 2
    for neighbour in range(misfit.counts[1]):
        row = misfit.deflation[neighbour]
        along = (
            misfit.offsets[neighbour] + dot(row[:modes], misfit.target) - dot(row[:modes], field)
        )
        energy -= along * along / 2
        add_multiple(by_field[:modes], along, row)
    for ratio in misfit.host_ratios:
        cost, slope = strength_energy(ratio / math.sqrt(power))
        energy += cost
        add_multiple(by_field[:modes], -slope / power, field)
    return energy


@subroutine
def _pull_on_cells(rules: Rules, misfit: Misfit, canvas: Canvas, body: int) -> None:
    rule, frame, modes = rules.bodies[body], canvas.frames[body], misfit.counts[0]
    distance, by_distance = canvas.sheets[body, DISTANCE], canvas.sheets[body, BY_DISTANCE]
    by_field, by_amount = misfit.by_field[:modes], 0.0
    for kind in range(rule.kinds):
        rows, mixing = misfit.rows[rule.kind + kind], _mixing(rule, frame, kind)
        for j in range(frame.filled):
            site, cell = natural(canvas.filled[body, 0, j]), natural(canvas.filled[body, 1, j])
            if distance[site] < 1 and not rules.flags[body, cell] & REQUIRED:
                pull = frame.contrast * mixing * _along(by_field, rows[cell])
                pull = (pull + frame.by_mass / rule.kinds) * rules.factors[body, cell]
                by_distance[site] += (pull + frame.by_size / rule.kinds) * (1 - abs(distance[site]))
        by_part = dot(by_field, misfit.parts[body, kind])
        frame.by_description[DIRECTION + kind] = frame.contrast * by_part
        by_amount += mixing * by_part
    frame.by_contrast += by_amount
    direction = frame.description[DIRECTION : DIRECTION + 3]
    for kind in range(rule.kinds):
        radial = frame.contrast * by_amount * _mixing(rule, frame, kind)
        across = frame.by_description[DIRECTION + kind] - radial
        frame.by_description[DIRECTION + kind] = across / math.sqrt(dot(direction, direction))


@subroutine
def _rules_energy(stage: Stage, canvas: Canvas, body: int) -> float:
    """With that of its meeting the bodies before it."""
    rules, frame, sheets = stage.rules, canvas.frames[body], canvas.sheets[body]
    rule = rules.bodies[body]
    energy = frame_energy(stage.lattice, rule, frame) + depth_energy(
        rules.ground, rule.ceiling, frame
    )
    if rule.has_cell_rules:
        flags = rules.flags[body]
        energy += cell_energy(stage.lattice, rule, flags, frame, sheets, canvas.extremes)
    for other in range(body):
        gap = rules.gaps[body, other]
        energy += overlap_energy(frame, sheets, canvas.frames[other], canvas.sheets[other], gap)
    return energy


@subroutine
def _prior_energy(form: Form, parameters: Floats, gradient: Floats) -> float:
    stretch = form.axes + 1
    bend = stretch + form.axes * (form.axes + 1) // 2 - 1
    normal, energy = bend + form.axes, 0.0
    for start, stop in ((stretch, bend), (bend, normal)):
        values, weight = parameters[start:stop], TAIL + stop - start
        square = dot(values, values)
        energy += weight / 2 * math.log1p(square / TAIL)
        add_multiple(gradient[start:stop], weight / (TAIL + square), values)
    add_multiple(gradient[normal:], 1.0, parameters[normal:])
    direction = parameters[normal + 2 : normal + 5]
    square = dot(direction, direction)
    add_multiple(gradient[normal + 2 : normal + 5], -(DIRECTION_LENGTH**2) / square, direction)
    energy -= DIRECTION_LENGTH**2 / 2 * math.log(square)
    return energy + dot(parameters[normal:], parameters[normal:]) / 2

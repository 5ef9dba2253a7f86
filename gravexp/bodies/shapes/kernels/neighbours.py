"""Other anomalies: sources of either sign that are born, move and die in the chain (Green, 1995).

Their strengths are integrated out wherever they would hold up something else.
"""

import math
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.engine.projection import project
from gravexp.bodies.engine.random import below, uniform
from gravexp.bodies.shapes.kernels.energy import Misfit
from gravexp.bodies.shapes.kernels.frame import add_multiple, clear, dot
from gravexp.bodies.shapes.kernels.state import (
    JUMPS,
    KIND,
    LOG_DEPTH,
    MOST_NEIGHBOURS,
    REACH_X,
    REACH_Y,
    SOURCE,
    STRENGTH,
    Account,
    Backdrop,
    Scratch,
    X,
    Y,
    accepts,
    evidence,
    log_uniform,
    normal,
)
from gravexp.jit import inline_kernel, subroutine
from gravexp.physics.point_sources import add_source

ONE_MORE = 0.5
"""The prior odds of one more neighbour."""
_STRENGTH = 0.5
"""The deviation of a neighbour's peak field, as a share of the anomaly's."""
_BERTH = 1.1
"""How far a neighbour keeps from a body's centre, in the body's radius and its own depth."""
_MOST_POINTS = 12
_DEATH, _IMPOSSIBLE = -1, -2


@subroutine
def update_neighbours(
    backdrop: Backdrop, account: Account, precision: Floats, scratch: Scratch
) -> None:
    """All proposals are made first, so that one product turns their fields into modes."""
    stream = account.tally[0]
    _evict(account)
    moves, turns, count = stream.neighbours, stream.neighbours + JUMPS, 0
    rows, sources = scratch.proposal_rows, scratch.sources
    fields, modes = scratch.source_fields, scratch.source_modes
    for turn in range(turns):
        rows[turn] = _propose(backdrop, account, turn, sources[count], count)
        if rows[turn] == count:
            _source_field(backdrop, sources[count], fields[count])
            count += 1
    project(fields[:count], backdrop.analysis_blocks, modes)
    for turn in range(turns):
        row, slot = rows[turn], turn if turn < moves else stream.neighbours
        if row == _DEATH:
            _try_death(backdrop, account, precision)
        elif row != _IMPOSSIBLE and slot < MOST_NEIGHBOURS:
            own = modes[row, : len(precision)]
            _try_source(backdrop, account, precision, slot, sources[row], fields[row], own)


@inline_kernel
def _propose(backdrop: Backdrop, account: Account, turn: int, source: Floats, row: int) -> int:
    """A move for each neighbour, and then births or deaths. A possible source gets `row`."""
    stream = account.tally[0]
    if turn < stream.neighbours:
        _nudge(stream, backdrop.is_map, account.sources[turn], source)
    elif uniform(stream) < 0.5:
        _draw_source(stream, backdrop, source)
    else:
        return _DEATH
    return row if _is_possible(backdrop, source, account.plans) else _IMPOSSIBLE


@subroutine
def _keeps_clear(source: Floats, plans: Floats) -> bool:
    """Nearer to a body, a neighbour could not be told from a part of it."""
    depth, count = math.exp(source[LOG_DEPTH]), _points(source)
    for plan in plans:
        xx, xy, yy = plan[2] + depth**2, plan[3], plan[4] + depth**2
        for point in range(count):
            x, y = _point(source, point, count)
            x, y = x - plan[0], y - plan[1]
            if x * x * yy - 2 * x * y * xy + y * y * xx < _BERTH**2 * (xx * yy - xy * xy):
                return False
    return True


@subroutine
def integrate_strengths(
    backdrop: Backdrop, account: Account, misfit: Misfit, root: Floats
) -> float:
    """Set the misfit's deflation, by Woodbury's identity and the Cholesky factor `root`.

    Returns about what the neighbours cost in log probability: the data narrow a place about as
    much as they do a strength.
    """
    count, first_fixed = account.tally[0].neighbours, misfit.counts[0]
    misfit.counts[1], cost = count, -count * math.log(ONE_MORE)
    for i in range(count):
        row, modes = misfit.deflation[i], account.source_modes[i]
        for mode in range(len(row)):
            row[mode] = modes[mode] * misfit.precision[mode]
        power = dot(row, modes) + _deviation(backdrop, account.sources[i]) ** -2
        for j in range(i):
            root[i, j] = dot(misfit.deflation[j], modes)
            power -= root[i, j] ** 2
            add_multiple(row, -root[i, j], misfit.deflation[j])
        root[i, i] = math.sqrt(power)
        cost += math.log(power * _deviation(backdrop, account.sources[i]) ** 2)
        for mode in range(len(row)):
            row[mode] /= root[i, i]
        fixed = row[first_fixed:]
        misfit.offsets[i] = dot(fixed, misfit.target[first_fixed:]) - dot(
            fixed, misfit.field[first_fixed:]
        )
    return cost


@subroutine
def draw_strengths(account: Account, misfit: Misfit, root: Floats) -> None:
    """Given the bodies' field. It sets the residual."""
    stream, residual = account.tally[0], account.residual
    for mode in range(len(residual)):
        residual[mode] = misfit.target[mode] - misfit.field[mode]
    for i in range(stream.neighbours - 1, -1, -1):
        value = dot(misfit.deflation[i], residual) + normal(stream)
        for j in range(i + 1, stream.neighbours):
            value -= root[j, i] * account.sources[j, STRENGTH]
        account.sources[i, STRENGTH] = value / root[i, i]
    for i in range(stream.neighbours):
        add_multiple(residual, -account.sources[i, STRENGTH], account.source_modes[i])


@subroutine
def _try_source(
    backdrop: Backdrop,
    account: Account,
    precision: Floats,
    slot: int,
    source: Floats,
    field: Floats,
    modes: Floats,
) -> None:
    """In the place of the neighbour in `slot`, or as one more if there is none."""
    stream, old, old_modes = account.tally[0], account.sources[slot], account.source_modes[slot]
    is_birth = slot == stream.neighbours
    strength = 0.0 if is_birth else old[STRENGTH]
    add_multiple(account.residual, strength, old_modes)
    gain, mean, deviation = _evidence(backdrop, source, modes, precision, account.residual)
    if is_birth:
        gain += math.log(ONE_MORE)
    else:
        gain -= _evidence(backdrop, old, old_modes, precision, account.residual)[0]
        gain += _reach_energy(backdrop.is_map, old) - _reach_energy(backdrop.is_map, source)
    if accepts(stream, gain):
        _store(account, slot, source, field, modes)
        old[STRENGTH] = strength = mean + deviation * normal(stream)
        stream.neighbours += is_birth
    add_multiple(account.residual, -strength, old_modes)


@subroutine
def _try_death(backdrop: Backdrop, account: Account, precision: Floats) -> None:
    stream = account.tally[0]
    if not stream.neighbours:
        return
    slot = below(stream, stream.neighbours)
    source, modes = account.sources[slot], account.source_modes[slot]
    add_multiple(account.residual, source[STRENGTH], modes)
    gain = _evidence(backdrop, source, modes, precision, account.residual)[0]
    if accepts(stream, -gain - math.log(ONE_MORE)):
        _remove(account, slot)
    else:
        add_multiple(account.residual, -source[STRENGTH], modes)


@subroutine
def _evict(account: Account) -> None:
    """Those that the bodies' plans have moved over, which they do only in the warm-up."""
    for slot in range(account.tally[0].neighbours - 1, -1, -1):
        source = account.sources[slot]
        if not _keeps_clear(source, account.plans):
            add_multiple(account.residual, source[STRENGTH], account.source_modes[slot])
            _remove(account, slot)


@subroutine
def _remove(account: Account, slot: int) -> None:
    last = account.tally[0].neighbours - 1
    _store(
        account,
        slot,
        account.sources[last],
        account.source_fields[last],
        account.source_modes[last],
    )
    account.tally[0].neighbours = last


@inline_kernel
def _store(account: Account, slot: int, source: Floats, field: Floats, modes: Floats) -> None:
    for i in range(SOURCE):
        account.sources[slot, i] = source[i]
    for i in range(len(field)):
        account.source_fields[slot, i] = field[i]
    for i in range(len(modes)):
        account.source_modes[slot, i] = modes[i]


@inline_kernel
def _evidence(
    backdrop: Backdrop, source: Floats, modes: Floats, precision: Floats, residual: Floats
) -> tuple[float, float, float]:
    power = overlap = 0.0
    for i in range(len(modes)):
        power += precision[i] * modes[i] * modes[i]
        overlap += precision[i] * modes[i] * residual[i]
    return evidence(power, overlap, _deviation(backdrop, source))


@inline_kernel
def _deviation(backdrop: Backdrop, source: Floats) -> float:
    return _STRENGTH * backdrop.channels[int(source[KIND])].peak


@subroutine
def _draw_source(stream: Any, backdrop: Backdrop, source: Floats) -> None:
    """From the prior. The reach follows Student's law with two degrees, so a few are ridges."""
    source[KIND] = kind = below(stream, len(backdrop.channels))
    shallowest = backdrop.channels[kind].shallowest
    source[LOG_DEPTH] = math.log(log_uniform(stream, shallowest, backdrop.deepest))
    scale = 1 / math.sqrt(1e-12 - math.log(1 - uniform(stream)))
    for axis in range(1 + backdrop.is_map):
        low, high = backdrop.area[axis, 0], backdrop.area[axis, 1]
        source[X + axis] = low + (high - low) * uniform(stream)
        source[REACH_X + axis] = scale * normal(stream)


@inline_kernel
def _reach_energy(is_map: bool, source: Floats) -> float:
    return (3 + is_map) / 2 * math.log1p((source[REACH_X] ** 2 + source[REACH_Y] ** 2) / 2)


@subroutine
def _nudge(stream: Any, is_map: bool, old: Floats, new: Floats) -> None:
    """Steps go with the mean of both depths, so that the way back is as likely."""
    size = log_uniform(stream, 0.01, 0.6)
    new[KIND], new[LOG_DEPTH] = old[KIND], old[LOG_DEPTH] + size * normal(stream)
    depth = math.exp((old[LOG_DEPTH] + new[LOG_DEPTH]) / 2)
    for axis in range(1 + is_map):
        new[X + axis] = old[X + axis] + size * depth * normal(stream)
        new[REACH_X + axis] = old[REACH_X + axis] + 2 * size * normal(stream)


@inline_kernel
def _is_possible(backdrop: Backdrop, source: Floats, plans: Floats) -> bool:
    shallowest, area = backdrop.channels[int(source[KIND])].shallowest, backdrop.area
    return (
        shallowest <= math.exp(source[LOG_DEPTH]) <= backdrop.deepest
        and area[0, 0] <= source[X] <= area[0, 1]
        and area[1, 0] <= source[Y] <= area[1, 1]
        and _keeps_clear(source, plans)
    )


@inline_kernel
def _points(source: Floats) -> int:
    """Enough to lie closer together than they are deep, unless the line is very long."""
    return min(int(2 * math.hypot(source[REACH_X], source[REACH_Y])) + 2, _MOST_POINTS)


@inline_kernel
def _point(source: Floats, number: int, count: int) -> tuple[float, float]:
    along = math.exp(source[LOG_DEPTH]) * ((2 * number + 1) / count - 1)
    return source[X] + along * source[REACH_X], source[Y] + along * source[REACH_Y]


@subroutine
def _source_field(backdrop: Backdrop, source: Floats, field: Floats) -> None:
    """Its depth counts from the nearest station."""
    sensors, count = backdrop.sensors, _points(source)
    nearest, level = np.inf, 0.0
    for i in range(len(field)):
        square = (sensors[0, i] - source[X]) ** 2 + (sensors[1, i] - source[Y]) ** 2
        if square < nearest:
            nearest, level = square, sensors[2, i]
    clear(field)
    z, response = level - math.exp(source[LOG_DEPTH]), backdrop.responses[int(source[KIND])]
    for point in range(count):
        x, y = _point(source, point, count)
        add_source(x, y, z, sensors, response, backdrop.is_map, field)
    peak = 1e-30
    for value in field:
        peak = max(peak, abs(value))
    for i in range(len(field)):
        field[i] /= peak

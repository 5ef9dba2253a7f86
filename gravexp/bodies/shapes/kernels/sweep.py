"""One sweep of a chain: a Hamiltonian trajectory of the bodies, then all else in turn."""

import math
from typing import Any, NamedTuple

from gravexp.arrays import Floats
from gravexp.bodies.engine.random import uniform
from gravexp.bodies.shapes.kernels.blunders import update_blunders
from gravexp.bodies.shapes.kernels.energy import Canvas, Misfit, Stage, energy_and_gradient
from gravexp.bodies.shapes.kernels.frame import add_multiple, clear, dot
from gravexp.bodies.shapes.kernels.neighbours import (
    draw_strengths,
    integrate_strengths,
    update_neighbours,
)
from gravexp.bodies.shapes.kernels.shear import Shear, add_shear, pull_on_roofs
from gravexp.bodies.shapes.kernels.spectra import update_spectra
from gravexp.bodies.shapes.kernels.state import (
    LOG_HOST,
    MOST_NEIGHBOURS,
    STRENGTH,
    Account,
    Backdrop,
    Scratch,
    accepts,
    normal,
)
from gravexp.jit import inline_kernel, lean_kernel, subroutine

_ACCEPTANCE, _LONGEST_STEP = 0.65, 1.0
_DIVERGED = 100.0
_SWEEPS_PER_BLUNDER_SWEEP = 4
_TELLING_MODES = 32
_YIELD = 0.7
"""Steps grow by this power of the data's slack; not in proportion, since the prior holds too."""


class Pace(NamedTuple):
    root: Floats
    """(parameters, parameters): its rows are directions, each about as long as the posterior."""
    slack: float
    """The `slack_of` the data for which those lengths hold."""
    shear: Shear
    """From the coordinates in which those directions lie, to the parameters."""
    duration: float
    """Of a trajectory, on average, in those lengths."""
    most_steps: int
    turns: int
    """How often the surroundings are updated for each trajectory."""
    gain: float
    """How fast the length of a step follows the acceptance; 0 once draws are kept."""


class Trace(NamedTuple):
    """A row for each sweep that is kept."""

    parameters: Floats
    sizes: Floats
    """(n, b): in the unit of length."""
    energy: Floats
    """About the negative log probability of the chain's whereabouts, to compare chains by."""
    steps: Floats
    spectra: Floats
    variances: Floats
    sources: Floats
    """A strength of 0 marks a slot that is not used."""
    neighbours: Floats
    """(n, m): their field."""
    blunders: Floats


@lean_kernel
def run_sweeps(
    stage: Stage,
    backdrop: Backdrop,
    pace: Pace,
    misfit: Misfit,
    canvas: Canvas,
    account: Account,
    scratch: Scratch,
    parameters: Floats,
    trace: Trace,
    stride: int,
) -> None:
    """Fill the trace with every `stride`-th sweep."""
    tally, root, sizes = account.tally[0], scratch.root, scratch.sizes
    room, field = scratch.trajectory, scratch.old_field
    for sweep in range(stride * len(trace.energy)):
        occam = condition(backdrop, account, misfit, root)
        steps, prior = _move_bodies(
            stage, pace, misfit, canvas, account, parameters, room, field, sizes
        )
        energy, length = 0.0, math.sqrt(dot(misfit.field, misfit.field))
        for turn in range(pace.turns):
            if turn:
                condition(backdrop, account, misfit, root)
            draw_strengths(account, misfit, root)
            update_neighbours(backdrop, account, misfit.precision, scratch)
            if turn == 0 and tally.sweeps % _SWEEPS_PER_BLUNDER_SWEEP == 0:
                update_blunders(backdrop, account, misfit.precision, misfit.target, misfit.by_field)
            energy = update_spectra(backdrop, account, length, scratch.spectrum)
        tally.sweeps += 1
        row = sweep // stride
        trace.steps[row] += steps
        trace.energy[row] = energy + prior + occam
        _record(trace, row, parameters, sizes, account)


@subroutine
def condition(backdrop: Backdrop, account: Account, misfit: Misfit, root: Floats) -> float:
    """Bring the bodies' likelihood up to date, and return what `integrate_strengths` does."""
    for mode in range(len(misfit.precision)):
        misfit.precision[mode] = 1 / account.variances[backdrop.bin_of[mode]]
    for number in range(len(backdrop.channels)):
        host = math.exp(account.spectra[number, LOG_HOST])
        misfit.host_ratios[number] = host / backdrop.channels[number].peakedness
    return integrate_strengths(backdrop, account, misfit, root)


@inline_kernel
def slack_of(precision: Floats) -> float:
    """The log of the typical deviation of the smooth modes, which say most about the bodies."""
    count, total = min(_TELLING_MODES, len(precision)), 0.0
    for mode in range(count):
        total -= math.log(precision[mode])
    return total / (2 * count)


@subroutine
def _move_bodies(
    stage: Stage,
    pace: Pace,
    misfit: Misfit,
    canvas: Canvas,
    account: Account,
    parameters: Floats,
    room: Floats,
    old_field: Floats,
    sizes: Floats,
) -> tuple[int, float]:
    """Leapfrog steps of random length and number, so that no resonance or stiff spot lasts.

    They lengthen with the host, which stands still meanwhile, so the way back is as likely.
    Returns how many it took, and the energy of the bodies' priors.
    """
    stream, place, momentum, gradient = account.tally[0], room[0], room[1], room[2]
    reached = room[3]
    add_shear(pace.shear, -1.0, parameters, place)
    for i in range(len(place)):
        momentum[i] = normal(stream)
    start = energy_and_gradient(stage, misfit, canvas, parameters, gradient)
    pull_on_roofs(pace.shear, place, gradient)
    prior = _note_bodies(canvas.frames, sizes)
    _copy(misfit.field, old_field)
    usual = stream.step * math.exp(_YIELD * (slack_of(misfit.precision) - pace.slack))
    usual = min(usual, _LONGEST_STEP)
    total, step = start + dot(momentum, momentum) / 2, usual * (0.3 + uniform(stream))
    steps = 1 + int(min(pace.duration / usual, pace.most_steps) * (0.5 + uniform(stream)))
    gain, taken = 0.0, 0
    while taken < steps and gain > -_DIVERGED:
        _kick(pace.root, gradient, step / 2, momentum)
        for i in range(len(place)):
            add_multiple(place, step * momentum[i], pace.root[i])
        add_shear(pace.shear, 1.0, place, reached)
        energy = energy_and_gradient(stage, misfit, canvas, reached, gradient)
        pull_on_roofs(pace.shear, place, gradient)
        _kick(pace.root, gradient, step / 2, momentum)
        gain, taken = total - energy - dot(momentum, momentum) / 2, taken + 1
    chance = math.exp(min(gain, 0.0)) if gain > -_DIVERGED else 0.0
    stream.step = min(stream.step * math.exp(pace.gain * (chance - _ACCEPTANCE)), _LONGEST_STEP)
    if accepts(stream, gain):
        _copy(reached, parameters)
        prior = _note_bodies(canvas.frames, sizes)
    else:
        _copy(old_field, misfit.field)
    return taken + 1, prior


@inline_kernel
def _kick(root: Floats, gradient: Floats, step: float, momentum: Floats) -> None:
    for i in range(len(momentum)):
        momentum[i] -= step * dot(root[i], gradient)


@inline_kernel
def _note_bodies(frames: Any, sizes: Floats) -> float:
    prior = 0.0
    for body in range(len(frames)):
        sizes[body] = frames[body].size
        prior += frames[body].prior
    return prior


@subroutine
def _record(trace: Trace, row: int, parameters: Floats, sizes: Floats, account: Account) -> None:
    _copy(parameters, trace.parameters[row])
    _copy(sizes, trace.sizes[row])
    _copy(account.variances, trace.variances[row])
    _copy(account.blunders, trace.blunders[row])
    for channel in range(len(account.spectra)):
        _copy(account.spectra[channel], trace.spectra[row, channel])
    clear(trace.neighbours[row])
    for slot in range(MOST_NEIGHBOURS):
        source = trace.sources[row, slot]
        _copy(account.sources[slot], source)
        if slot < account.tally[0].neighbours:
            add_multiple(trace.neighbours[row], source[STRENGTH], account.source_fields[slot])
        else:
            source[STRENGTH] = 0


@inline_kernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]

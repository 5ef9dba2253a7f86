"""One Markov chain over shapes and their surroundings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.bodies.shapes.kernels.energy import Misfit, Stage
from gravexp.bodies.shapes.kernels.probing import probe
from gravexp.bodies.shapes.kernels.state import (
    LOG_HOST,
    LOG_NUGGET,
    MOST_NEIGHBOURS,
    SOURCE,
    TALLY,
    Account,
    new_scratch,
)
from gravexp.bodies.shapes.kernels.sweep import Pace, Trace, run_sweeps, slack_of
from gravexp.bodies.shapes.prior import form_of
from gravexp.bodies.shapes.stage import cell_measure, new_canvas
from gravexp.bodies.shapes.straightening import jacobian, no_shear
from gravexp.bodies.shapes.surroundings import Surroundings
from gravexp.jit.lanes import WIDTH, zeros_in_lanes
from gravexp.physics.host import CURVATURE_PRIOR, SLOPE_PRIOR
from gravexp.threads import stop_if_asked

_DURATION, _MOST_STEPS = 3.0, 24
_SETTLING = 10
_ROWS_PER_CALL = 40
"""Ctrl-C cannot interrupt a kernel."""
SEARCHING = 3
"""How many times more often the surroundings are updated while a chain seeks its place."""
_MOST_TURNS, _TURNS_BY_DATA = (2, 3), 1500
"""Under a profile and a map: the surroundings get about as much time as the bodies."""
_FIRST_STEP, _PROBE = 0.3, 0.3
_FIRST_HOST, _FIRST_NUGGET = 0.05, 0.02
"""As shares of the peak. A chain starts as if on rough ground, where it moves freely."""


class Curvature(NamedTuple):
    """The energy's second derivatives by the parameters, at some place."""

    place: Floats
    matrix: Floats
    slack: float


class Chain:
    """Its parameters are in metres, so it can go on from one grid to another."""

    def __init__(
        self, surroundings: Surroundings, parameters: Floats, root: Floats, rng: np.random.Generator
    ) -> None:
        self.backdrop = backdrop = surroundings.backdrop
        self.parameters, self.root = parameters.ravel().copy(), root
        (data, modes), bodies = backdrop.analysis.shape, len(parameters)
        spectra = np.tile(
            [0.0, SLOPE_PRIOR[0], CURVATURE_PRIOR[0], 0.0], (len(backdrop.channels), 1)
        )
        spectra[:, [LOG_HOST, LOG_NUGGET]] = np.log(
            np.outer(backdrop.channels["peak"], [_FIRST_HOST, _FIRST_NUGGET])
        )
        blunders = surroundings.first_blunders
        self.account = Account(
            np.array([(rng.integers(2**63), 0, _FIRST_STEP, 0)], TALLY),
            spectra,
            surroundings.guessed_variances(_FIRST_HOST, _FIRST_NUGGET),
            np.zeros((MOST_NEIGHBOURS, SOURCE)),
            np.zeros((MOST_NEIGHBOURS, data), np.float32),
            np.zeros((MOST_NEIGHBOURS, modes), np.float32),
            blunders,
            np.zeros(modes),
            np.zeros((bodies, 5)),
        )
        self.slack = slack_of(1 / self.account.variances[backdrop.bin_of])
        self.shear = no_shear(form_of(3 if backdrop.is_map else 2), bodies)
        self.scratch = new_scratch(backdrop, bodies, parameters.size)
        self.misfit = Misfit(
            np.zeros((0, 0, 0), np.float32),
            np.array([modes, 0]),
            backdrop.data - blunders @ surroundings.analysis,
            np.ones(modes),
            np.zeros((MOST_NEIGHBOURS, modes)),
            np.zeros(MOST_NEIGHBOURS),
            np.zeros(len(spectra)),
            np.zeros(modes),
            zeros_in_lanes(bodies, 3, modes),
            zeros_in_lanes(modes),
        )

    def enter(self, stage: Stage, rows: Floats) -> None:
        """Go on with a grid whose cells have these `Surroundings.modes_of`."""
        assert rows.shape[2] == len(self.misfit.by_field), "kernels read whole lanes, unchecked"
        self.stage, self.canvas = stage, new_canvas(stage)
        self.misfit = self.misfit._replace(rows=rows)
        self.whole_field()

    def whole_field(self) -> Floats:
        """The bodies' field in every mode, which also brings the fixed modes up to date."""
        following, self.misfit.counts[0] = self.misfit.counts[0], len(self.misfit.field)
        self.probe(self.parameters[None])
        self.misfit.counts[0] = following
        return self.misfit.field.copy()

    def probe(self, places: Floats) -> tuple[Floats, Floats]:
        """The energy and its gradient at rows of parameters, with all else as it stands."""
        energies, gradients = np.zeros(len(places)), np.zeros(places.shape)
        scene = self.stage, self.backdrop, self.misfit, self.canvas, self.account, self.scratch
        probe(*scene, places, energies, gradients)
        return energies, gradients

    def fix_modes(self, first: int, field: Floats) -> None:
        """Take the bodies' field in the modes from `first` on to be this one."""
        assert first % WIDTH == 0 or first == len(field), "kernels read whole lanes"
        self.misfit.counts[0], self.misfit.field[first:] = first, field[first:]

    def settle(self) -> None:
        """Find the surroundings while the bodies stand still, lest they reach for a neighbour."""
        root, self.root = self.root, 0 * self.root
        self.run(_SETTLING, 0, effort=SEARCHING, most_steps=0)
        self.root = root

    def run(
        self,
        rows: int,
        gain: float,
        stride: int = 1,
        effort: int = 1,
        most_steps: int = _MOST_STEPS,
    ) -> Trace:
        """Make `rows` × `stride` sweeps. `gain` is as in `Pace`."""
        account, data = self.account, len(self.account.blunders)
        trace = Trace(
            np.zeros((rows, len(self.parameters))),
            np.zeros((rows, len(account.plans))),
            np.zeros(rows),
            np.zeros(rows),
            np.zeros((rows, *account.spectra.shape)),
            np.zeros((rows, len(account.variances))),
            np.zeros((rows, *account.sources.shape)),
            np.zeros((rows, data), np.float32),
            np.zeros((rows, data), np.float32),
        )
        turns = effort * int(np.clip(_TURNS_BY_DATA // data, 1, _MOST_TURNS[self.backdrop.is_map]))
        pace = Pace(self.root, self.slack, self.shear, _DURATION, most_steps, turns, float(gain))
        state = self.misfit, self.canvas, account, self.scratch, self.parameters
        for first in range(0, rows, _ROWS_PER_CALL):
            stop_if_asked()
            part = rows_of(trace, slice(first, first + _ROWS_PER_CALL))
            run_sweeps(self.stage, self.backdrop, pace, *state, part, stride)
        return trace._replace(sizes=trace.sizes * cell_measure(self.stage))

    def curvature(self) -> Curvature:
        """Over distances that the chain's steps cover."""
        steps = _PROBE * self.root @ jacobian(self.shear, self.parameters).T
        gradients = self.probe(np.vstack([self.parameters + steps, self.parameters]))[1]
        inverse = np.linalg.inv(steps)
        along_steps = (gradients[:-1] - gradients[-1]) @ steps.T
        matrix = inverse @ (along_steps + along_steps.T) @ inverse.T / 2
        return Curvature(self.parameters.copy(), matrix, slack_of(self.misfit.precision))

    def join(self, other: "Chain") -> None:
        """Take another chain's place, but keep the own random stream."""
        seed = self.account.tally["seed"].copy()
        for own, theirs in zip(self.account, other.account, strict=True):
            own[...] = theirs
        self.account.tally["seed"] = seed
        self.parameters, self.root, self.slack = other.parameters.copy(), other.root, other.slack
        self.misfit.target[:], self.misfit.field[:] = other.misfit.target, other.misfit.field


def joined(traces: Sequence[Trace]) -> Trace:
    return Trace(*map(np.concatenate, zip(*traces, strict=True)))


def rows_of(trace: Trace, rows: Ints | Mask | slice) -> Trace:
    return Trace(*(values[rows] for values in trace))

"""Chains over smooth bodies and their surroundings: warming them up, and running them until they
agree.

    chains = Chains(surroundings, boxes, directions, rng)
    chains.enter(stage, sensitivity)      # again on a better grid, as often as need be
    chains.descend()
    chains.warm_up()
    draws, convergence = chains.sample(budget)
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.ensemble import Convergence
from gravexp.bodies.shapes.chain import SEARCHING, Chain, Curvature, joined, rows_of
from gravexp.bodies.shapes.kernels.energy import DIRECTION_LENGTH, Stage
from gravexp.bodies.shapes.kernels.state import LOG_HOST
from gravexp.bodies.shapes.kernels.sweep import Trace
from gravexp.bodies.shapes.outlines import judge, outlines_of, plans_of, steps_needed
from gravexp.bodies.shapes.prior import ellipsoid, form_of
from gravexp.bodies.shapes.straightening import fitted, jacobian, straightened
from gravexp.bodies.shapes.surroundings import Surroundings
from gravexp.bodies.shapes.tuning import (
    directions_from,
    first_idle_mode,
    least_hosts,
    narrowness,
    widened,
)
from gravexp.threads import map_in_threads

Result = TypeVar("Result")

_DESCENT, _WINDOWS, _WINDOW = (4, 6, 8, 12, 20), 4, 12
"""In sweeps: the stretches between two looks at the curvature."""
_FLAT_ROOF = 1.5
_QUICK_GAIN, _SLOW_GAIN = 0.5, 0.2
_REMEMBERED = 12
"""How many curvatures, or fields, of the warm-up are averaged."""
_HOPELESS = 15.0
"""A chain whose free energy is so much above another's holds no probability."""
_SURE_ROWS, _ADRIFT, _RESTARTS = 300, 1.25, 2
"""Chains that have this R-hat after so many draws each start counting anew, so often at most."""
_FIRST_ROWS, _FEWEST_ROWS, _MOST_ROWS = 150, 30, 600
_ROWS_FOR_SHEAR = 250
"""Fewer would fit it to chance, and most chains on rough ground are done by then."""
_GROWTH = 1.8
"""By what factor the draws must have grown before the steps are fitted to them again."""


class Chains:
    """Warm-up changes the chains' steps between stretches; while draws are kept it changes them
    ever more rarely, so the draws tend to the posterior."""

    def __init__(
        self,
        surroundings: Surroundings,
        boxes: Floats,
        directions: Floats,
        rng: np.random.Generator,
        count: int = 4,
        threads: int = 1,
    ) -> None:
        """Chains take the sets of `boxes` (sets, b, axes, 2) in turn, and start each body in its
        box, magnetised along its direction (b, 3)."""
        self.surroundings, self.threads, self.steps = surroundings, threads, 0
        form, sides = form_of(boxes.shape[2]), np.ptp(boxes, axis=3)
        directions = DIRECTION_LENGTH * directions / np.linalg.norm(directions, axis=1)[:, None]
        self._scales = np.ones((len(directions), form.parameters))
        self._scales[:, : form.axes] = 0.6 * sides[0].prod(axis=1)[:, None] ** (1 / form.axes)
        self._steps_per_sweep = 0.0
        self._curvatures: list[Curvature] = []
        self.chains = []
        for number in range(count):
            turn, own = divmod(number, len(boxes))
            each = zip(boxes[own].mean(axis=2), 0.57 * sides[own], directions, strict=True)
            start = np.array(
                [ellipsoid(form, *body, roof=_FLAT_ROOF * (turn % 2)) for body in each]
            )
            start += 0.1 * self._scales * rng.normal(size=start.shape)
            root = np.diag(0.03 * self._scales.ravel())
            self.chains.append(Chain(surroundings, start, root, rng))

    def enter(self, stage: Stage, sensitivity: Floats) -> None:
        """Go on with a grid, whose cells have this `sensitivity` (kinds, cells, data)."""
        self.stage = stage
        rows = self.surroundings.modes_of(sensitivity, self.threads)
        for chain in self.chains:
            chain.enter(stage, rows)

    def descend(self) -> Trace:
        """Let each chain find its own way down, then gather those that are left far behind."""
        for chain in self.chains:
            chain.account.plans[:] = plans_of(self.stage, chain.parameters[None])
        self._each(Chain.settle)
        for sweeps in _DESCENT:
            for chain, curvature in zip(self.chains, self._each(Chain.curvature), strict=True):
                chain.root, chain.slack = self._directions([curvature]), curvature.slack
            traces = self._run(sweeps, _QUICK_GAIN, effort=SEARCHING)
            self._follow(traces)
        return joined(self._rescue_laggards(traces))

    def warm_up(self) -> Trace:
        """Fit the steps to the posterior, and fix the modes that say nothing of the bodies."""
        curvatures = self._each(Chain.curvature)
        fields: list[Floats] = []
        traces = []
        for window in range(_WINDOWS):
            self._share(curvatures[-_REMEMBERED:])
            self._follow(latest := self._run(_WINDOW, _SLOW_GAIN))
            traces += self._rescue_laggards(latest)
            self._match_host_to_neighbours(traces[-1])
            curvatures += self._each(Chain.curvature)
            fields += self._each(Chain.whole_field)
            if window:
                self._fix_idle_modes(np.array(fields[-_REMEMBERED:]))
        self._curvatures, self._warm = curvatures[-_REMEMBERED:], joined(traces)
        return self._warm

    def sample(self, budget: int, overtime: float = 1.0) -> tuple[Trace, Convergence]:
        """Lengthen the chains until they agree, or all together have taken `budget` steps.

        They may take `overtime` times as many, while that promises to be enough.
        """
        traces = [rows_of(self._warm, slice(0))] * len(self.chains)
        recent, stride, restarts, fitted_at = self._warm, 1, 0, 0
        limit: float = budget
        while True:
            rows = len(traces[0].energy)
            if not rows:
                self._follow_all(recent)
            if not rows or rows * stride >= _GROWTH * fitted_at:
                fitted_at = rows * stride
                if restarts or fitted_at >= _ROWS_FOR_SHEAR:
                    self._straighten(recent.parameters)
                self._widen(recent.parameters)
            traces = self._lengthened(traces, stride, limit)
            recent, report = joined(traces), judge(self.stage, traces, self.steps, self.threads)
            limit = overtime * budget if steps_needed(report) <= overtime * budget else budget
            if report.converged or self.steps >= limit:
                return recent, report
            is_early = 3 * self.steps < budget and len(traces[0].energy) >= _SURE_ROWS
            if is_early and report.r_hat > _ADRIFT and (restarts := restarts + 1) <= _RESTARTS:
                # The chains were still on their way, so all of this was warm-up.
                halves = [rows_of(each, slice(len(each.energy) // 2, None)) for each in traces]
                recent, self._curvatures = joined(self._rescue_laggards(halves)), []
                traces = [rows_of(each, slice(0)) for each in traces]
                self._match_host_to_neighbours(recent)
            elif len(traces[0].energy) >= _MOST_ROWS:
                traces, stride = [rows_of(each, slice(1, None, 2)) for each in traces], 2 * stride

    def unexplained(self) -> Floats:
        """The data less a chain's bodies and neighbours, and less their regional field."""
        chain, surroundings = self.chains[0], self.surroundings
        blunders = chain.account.blunders - surroundings.first_blunders
        return (chain.account.residual + blunders @ surroundings.analysis) @ surroundings.synthesis

    def outlines(self, parameters: Floats) -> Floats:
        """(n, b, points, axes): on the surface of each body of some draws."""
        return outlines_of(self.stage, parameters)

    def _each(self, action: Callable[[Chain], Result]) -> list[Result]:
        return map_in_threads(action, self.chains, self.threads)

    def _run(self, rows: int, gain: float, stride: int = 1, effort: int = 1) -> list[Trace]:
        traces = self._each(lambda chain: chain.run(rows, gain, stride, effort))
        steps = sum(int(trace.steps.sum()) for trace in traces)
        self.steps, self._steps_per_sweep = self.steps + steps, steps / (rows * stride)
        return traces

    def _lengthened(self, traces: list[Trace], stride: int, limit: float) -> list[Trace]:
        """By a fifth, unless the steps reach their limit first."""
        rows = len(traces[0].energy)
        affordable = int((limit - self.steps) / (self._steps_per_sweep * stride))
        more = max(min(max(rows // 5, _FIRST_ROWS - rows), affordable), _FEWEST_ROWS)
        return [joined(pair) for pair in zip(traces, self._run(more, 0, stride), strict=True)]

    def _follow_all(self, trace: Trace) -> None:
        """As `_follow`, with one plan for every chain, so that they share a posterior."""
        plans = plans_of(self.stage, trace.parameters)
        for chain in self.chains:
            chain.account.plans[:] = plans

    def _follow(self, traces: list[Trace]) -> None:
        """Keep each chain's neighbours away from where its bodies have lately been."""
        for chain, trace in zip(self.chains, traces, strict=True):
            chain.account.plans[:] = plans_of(self.stage, trace.parameters)

    def _match_host_to_neighbours(self, trace: Trace) -> None:
        channels = self.surroundings.backdrop.channels
        channels["least_host"] = least_hosts(self.surroundings, trace).clip(channels["least_host"])
        floors = np.log(1.01 * channels["least_host"] + 1e-300)
        for chain in self.chains:
            chain.account.spectra[:, LOG_HOST] = chain.account.spectra[:, LOG_HOST].clip(floors)

    def _fix_idle_modes(self, fields: Floats) -> None:
        precision = np.mean([chain.misfit.precision for chain in self.chains], axis=0)
        for chain in self.chains:
            chain.fix_modes(first_idle_mode(fields, precision), fields.mean(axis=0))

    def _directions(self, curvatures: list[Curvature]) -> Floats:
        maps = [jacobian(self.chains[0].shear, each.place) for each in curvatures]
        straight = [j.T @ each.matrix @ j for j, each in zip(maps, curvatures, strict=True)]
        return directions_from(straight, self._scales.ravel())

    def _share(self, curvatures: list[Curvature], draws: Floats | None = None) -> None:
        """Give every chain the directions that suit these, and the spread of any draws."""
        root, slack = self._directions(curvatures), np.mean([each.slack for each in curvatures])
        if draws is not None:
            root = widened(root, straightened(self.chains[0].shear, draws))
        for chain in self.chains:
            chain.root, chain.slack = root, float(slack)

    def _straighten(self, parameters: Floats) -> None:
        shear = fitted(self.chains[0].shear, parameters)
        for chain in self.chains:
            chain.shear = shear

    def _widen(self, parameters: Floats) -> None:
        """Take new directions from these draws, and find the length of a step along them."""
        while len(self._curvatures) < _REMEMBERED - len(self.chains):
            self._curvatures += self._each(Chain.curvature)
            self._run(_WINDOW // 3, _SLOW_GAIN)
        self._curvatures += self._each(Chain.curvature)
        self._share(self._curvatures, parameters)
        self._run(_WINDOW, _SLOW_GAIN)
        step = np.exp(np.mean([np.log(chain.account.tally["step"]) for chain in self.chains]))
        for chain in self.chains:
            chain.account.tally["step"] = step

    def _rescue_laggards(self, traces: list[Trace]) -> list[Trace]:
        """Move hopeless chains to the best one's place, and return the traces of the others.

        A worse fit under a stronger host leaves the bodies more room, which may make up for it.
        """
        energies = np.array([trace.energy[len(trace.energy) // 2 :].mean() for trace in traces])
        if np.ptp(energies) > _HOPELESS:
            scales = self._scales.ravel()
            energies += [narrowness(each.matrix, scales) for each in self._each(Chain.curvature)]
        is_hopeless = energies > energies.min() + _HOPELESS
        for number in np.flatnonzero(is_hopeless):
            self.chains[number].join(self.chains[energies.argmin()])
        return [traces[number] for number in np.flatnonzero(~is_hopeless)]

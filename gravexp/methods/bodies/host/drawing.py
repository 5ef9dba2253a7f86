"""Drawing shapes and their surroundings, on a grid that follows the bodies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.ensemble import Convergence
from gravexp.bodies.problem import Body
from gravexp.bodies.shapes.kernels.energy import Stage
from gravexp.bodies.shapes.kernels.sweep import Trace
from gravexp.bodies.shapes.sampler import Chains
from gravexp.bodies.shapes.stage import build_stage
from gravexp.bodies.shapes.surroundings import Surroundings, model_surroundings
from gravexp.methods.bodies.host.channels import channels_of
from gravexp.methods.bodies.host.grids import (
    Proportions,
    box_around,
    proportions_of,
    will_do,
    working_grid,
)
from gravexp.methods.bodies.host.starts import first_boxes
from gravexp.methods.bodies.host.unevenness import host_envelope
from gravexp.methods.bodies.problem.error_model import stated_noise
from gravexp.methods.bodies.space.box_fit import fit_boxes
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.materials import material_of, middle_material
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.spikes import despiked
from gravexp.methods.shared.forward import Forward
from gravexp.methods.shared.material import UNIT_MAGNETS, Material

_CHAINS, _MOST_REGRIDS = 4, 3
_LEFT_OUT, _NEEDED_MARGIN, _MARGIN = 0.02, 0.1, 0.4
_BUDGET, _DATA_PER_WORK = 300_000, 2_000
"""A step is one unit of work, and one more for so many data."""
_OVERTIME = 8


@dataclass(frozen=True)
class Draws:
    chains: Chains
    trace: Trace
    convergence: Convergence
    limits: Floats
    """Of the grid that they were drawn on."""


def draw_shapes(
    scene: Scene, observations: Observations, rng: np.random.Generator, threads: int
) -> Draws:
    """`observations` are the scene's, or fewer that stand for them."""
    forward, box_fit = observations.forward, scene.box_fit
    smooth = despiked(observations)
    if box_fit is None:
        box_fit = fit_boxes(smooth, scene.settings, scene.background)[1]
    spikes = observations.weighted_values - smooth.weighted_values
    surroundings = _surroundings(scene, observations, box_fit.boxes, spikes, None)
    boxes = first_boxes(scene, box_fit, observations, surroundings)
    sides = np.ptp(boxes, axis=3).prod(axis=0) ** (1 / len(boxes))
    guess = Proportions(sides.prod(axis=1), sides[sides.prod(axis=1).argmax()])
    current = _working_scene(scene, scene.space.grid.limits, guess) or scene
    staged = _staged(current, forward, threads)
    chains, trace = _started(scene, surroundings, boxes, staged, rng, threads)
    if (envelope := host_envelope(observations, chains.unexplained())) is not None:
        surroundings = _surroundings(scene, observations, box_fit.boxes, spikes, envelope)
        chains, trace = _started(scene, surroundings, boxes, staged, rng, threads)
    del staged
    for regrids in range(_MOST_REGRIDS + 1):
        outlines = chains.outlines(trace.parameters)
        limits = scene.limits_around(box_around(outlines, _LEFT_OUT, _MARGIN))
        better = _working_scene(
            scene, limits, proportions_of(outlines, trace.sizes, forward.stations)
        )
        needed = box_around(outlines, _LEFT_OUT, _NEEDED_MARGIN)
        stays = better is None or will_do(current.space.grid, better.space.grid, needed)
        if regrids == _MOST_REGRIDS or (regrids and stays):
            break
        if better and not stays:
            chains.enter(*_staged(current := better, forward, threads))
        trace = chains.warm_up()
    work = 1 + len(forward.stations) / _DATA_PER_WORK
    given = scene.settings.solver.budget
    trace, convergence = chains.sample(given or int(_BUDGET / work), 1 if given else _OVERTIME)
    return Draws(chains, trace, convergence, current.space.grid.limits)


def stage_of(scene: Scene) -> tuple[Stage, list[Body], list[Material]]:
    """The scene for the kernels, its bodies, and the material of each of their kinds."""
    bodies, materials = _with_kinds(scene)
    return (
        build_stage(scene.space.grid, bodies, scene.space.underground, scene.priors.apart),
        bodies,
        materials,
    )


def _with_kinds(scene: Scene) -> tuple[list[Body], list[Material]]:
    """A body whose direction is sampled is a mixture of three magnets."""
    bodies: list[Body] = []
    runs: dict[tuple[Material, ...], int] = {}
    for number, (body, wanted) in enumerate(
        zip(scene.priors.bodies, scene.settings.sought.values(), strict=True)
    ):
        kinds: Sequence[Material] = (
            UNIT_MAGNETS if number in scene.sampled_directions else [material_of(wanted)]
        )
        first = runs.setdefault(tuple(kinds), sum(map(len, runs)))
        bodies.append(replace(body, kind=first, kinds=len(kinds)))
    return bodies, [material for run in runs for material in run]


def _surroundings(
    scene: Scene, observations: Observations, boxes: Floats, spikes: Floats, envelope: Floats | None
) -> Surroundings:
    pairs = zip(boxes, scene.settings.sought.values(), strict=True)
    fields = [
        observations.forward.of_prisms(box.reshape(1, -1), middle_material(body))[0]
        for box, body in pairs
    ]
    noise = stated_noise(observations, scene.settings.noise)
    channels = channels_of(
        observations, scene.background, noise, np.sum(fields, axis=0), envelope, spikes
    )
    return model_surroundings(channels)


def _staged(scene: Scene, forward: Forward, threads: int) -> tuple[Stage, Floats]:
    stage, _, materials = stage_of(scene)
    return stage, forward.sensitivity(scene.space.grid, materials, threads)


def _started(
    scene: Scene,
    surroundings: Surroundings,
    boxes: Floats,
    staged: tuple[Stage, Floats],
    rng: np.random.Generator,
    threads: int,
) -> tuple[Chains, Trace]:
    materials = [material_of(body) for body in scene.settings.sought.values()]
    directions = np.array([each.magnetisation or (0, 0, -1) for each in materials], float)
    count = scene.settings.solver.chains or _CHAINS
    chains = Chains(surroundings, boxes, directions, rng, count, threads)
    chains.enter(*staged)
    return chains, chains.descend()


def _working_scene(scene: Scene, limits: Floats, bodies: Proportions) -> Scene | None:
    """On finer cells if the priors cannot be drawn on those that suit the bodies; None if never.

    Cells that the user chose are never divided, since shapes must be drawn in them at the end.
    """
    is_chosen = scene.layout is None or scene.settings.grid.cell
    finest = np.multiply(scene.space.grid.spacing, bool(is_chosen))
    for share in (1, 1 / 2, 1 / 4):
        grid = working_grid(limits, bodies._replace(sizes=share * bodies.sizes), finest)
        if found := scene.on_grid(grid):
            return found
    return None

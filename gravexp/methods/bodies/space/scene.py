"""The scene of a trial: its data, grid and priors, before any search.

Building it is quick, and raises every `InputError` that the settings and files can cause.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.errors import InputError
from gravexp.experiment.method import Trial
from gravexp.methods.bodies.priors.compiling import Priors, compile_priors
from gravexp.methods.bodies.priors.drillholes import with_all_holes
from gravexp.methods.bodies.settings.method import BodiesSettings, BodyBackground
from gravexp.methods.bodies.space.box_fit import Sketch, sketch_bodies
from gravexp.methods.bodies.space.gridding import Layout, Side, build_grid, given_limits
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.space.layouts import (
    flatness_of,
    layout_around,
    layout_over,
    layout_under,
)
from gravexp.methods.bodies.space.memory import refuse_oversized
from gravexp.methods.bodies.space.mesh import mesh_grid
from gravexp.methods.bodies.survey import checks
from gravexp.methods.bodies.survey.ground import unwanted_field
from gravexp.methods.bodies.survey.known_bodies import without_known
from gravexp.methods.bodies.survey.materials import materials
from gravexp.methods.bodies.survey.measured import read_observations
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.remanence import with_directions
from gravexp.methods.bodies.survey.spikes import despiked, warn_of_spikes
from gravexp.methods.bodies.survey.synthetic import (
    blank_observations,
    draw_truth,
    draw_truth_off_grid,
    true_field,
    with_noise,
)
from gravexp.physics.grid import Grid
from gravexp.store.records import Note

_FINER = 0.7


@dataclass(frozen=True, eq=False)
class Scene:
    settings: BodiesSettings
    observations: Observations
    background: BodyBackground
    space: Space
    priors: Priors
    sketch: Sketch | None = None
    """Of a measured survey."""
    layout: Layout | None = None
    """What an automatic grid was built from."""
    truth: Bytes | None = None
    """0 for host rock and k for body k, in each cell."""
    notes: tuple[Note, ...] = ()
    free_directions: tuple[int, ...] = ()
    """The bodies (from 0) whose direction of magnetisation is sought; `settings` has a box's."""

    @property
    def sampled_directions(self) -> tuple[int, ...]:
        """Of `free_directions`, those that the sampler varies: of bodies that are only magnets."""
        bodies = list(self.settings.sought.values())
        free = self.free_directions if self.settings.models_host else ()
        return tuple(index for index in free if not bodies[index].density)

    def drawn(self, streams: Callable[[str], np.random.Generator], turn: int) -> "Scene":
        """With a truth of `body.truth`, in the ground of the settings. `turn` picks among the
        families and the rocks, and `streams` gives a generator for a purpose."""
        settings, observations, space = self.settings, self.observations, self.space
        if settings.ground.is_off_grid:
            truth, field = draw_truth_off_grid(
                observations, settings, space, streams("truth"), turn
            )
        else:
            truth = draw_truth(settings, space, self.priors, streams("truth"), turn)
            field = true_field(observations, settings, space, truth)
        if settings.ground.is_ideal:
            return self.observing(truth, streams("noise"), field)
        centre = space.grid.centres()[truth > 0].mean(axis=0)
        unwanted = unwanted_field(
            observations, settings.ground, field, centre, streams("ground"), turn
        )
        return self.observing(truth, streams("noise"), field, unwanted)

    def observing(
        self,
        truth: Bytes,
        rng: np.random.Generator,
        field: Floats | None = None,
        unwanted: Floats | float = 0.0,
    ) -> "Scene":
        """With a true body in place, and its noisy field as the data."""
        if field is None:
            field = true_field(self.observations, self.settings, self.space, truth)
        observations = with_noise(self.observations, self.settings, field, rng, unwanted)
        scene = replace(self, observations=observations, truth=truth)
        if free := _free_directions(self.settings):
            settings, notes = with_directions(self.settings, observations)
            priors = compile_priors(settings, self.space, observations.forward.kept_clear)
            scene = replace(scene, settings=settings, priors=priors, free_directions=free)
            return scene if settings.models_host else replace(scene, notes=(*self.notes, *notes))
        return scene

    def with_room_at(self, sides: list[Side]) -> "Scene | None":
        """On a grid grown at those of the sides that are automatic; None if none can grow."""
        given = given_limits(self.settings.grid, self.space.grid.ndim)
        sides = [side for side in sides if given[side[0]] is None]
        if self.layout is None or not sides:
            return None
        layout = self.layout.grown(sides)
        gained = np.abs(layout.limits - self.layout.limits).max(axis=1) / self.space.grid.spacing
        return self._laid_out(layout) if gained.max() >= 2 else None

    def finer_around(self, cells: Mask) -> "Scene | None":
        """On an automatic grid of smaller cells around these; None if they would be no smaller."""
        if self.layout is None:
            return None
        grid = self.space.grid
        layout = self.layout.closed_in(grid.bounds()[cells].reshape(-1, grid.ndim, 2))
        is_finer = build_grid(self.settings.grid, layout).cell_measure < _FINER * grid.cell_measure
        return self._laid_out(layout) if is_finer else None

    def limits_around(self, box: Floats) -> Floats:
        """(axes, 2): those that would be chosen around a box; its own, if the grid is given."""
        grid = self.space.grid
        if self.layout:
            layout = layout_over(box, self.observations, self.settings)
            grid = build_grid(self.settings.grid, layout)
        return grid.limits

    def close_around(self, box: Floats, size: float, sides: Floats) -> "Scene | None":
        """On an automatic grid over a box, of fine cells for a body of that size and sides."""
        if self.layout is None:
            return None
        layout = layout_over(box, self.observations, self.settings)
        return self._laid_out(
            replace(
                layout,
                body_measure=size,
                is_cut=True,
                flatness=flatness_of(sides),
            )
        )

    def on_grid(self, grid: Grid) -> "Scene | None":
        """Less any synthetic truth. None if the grid is refused, for its size or by priors."""
        try:
            scene = _furnished(self.settings, self.observations, self.background, grid)
        except InputError:
            return None
        return replace(self, space=scene.space, priors=scene.priors, truth=scene.truth)

    def _laid_out(self, layout: Layout) -> "Scene | None":
        scene = self.on_grid(build_grid(self.settings.grid, layout))
        return scene and replace(scene, layout=layout)


def build_scene(trial: Trial[BodiesSettings]) -> Scene:
    """The survey in `data.file`, or if there is none, a synthetic one drawn for this trial."""
    scene = base_scene(trial.settings, trial.files)
    return scene.drawn(trial.rng, trial.number) if trial.settings.is_synthetic else scene


def base_scene(settings: BodiesSettings, files: Mapping[str, bytes]) -> Scene:
    """What all the trials of a run share. If it is synthetic, its values are still zero."""
    return _shared_scene(settings, tuple(files.items()))


@lru_cache(maxsize=2)
def _shared_scene(settings: BodiesSettings, files: tuple[tuple[str, bytes], ...]) -> Scene:
    build = _synthetic_scene if settings.is_synthetic else _measured_scene
    return build(settings, dict(files))


def _synthetic_scene(settings: BodiesSettings, files: Mapping[str, bytes]) -> Scene:
    observations = blank_observations(settings, files)
    settings, hole_notes = _with_holes(settings, files, observations)
    layout = layout_under(observations, settings)
    grid, notes = _grid(settings, files, observations, layout)
    background = settings.background or ("none" if settings.ground.is_ideal else "linear")
    scene = _furnished(settings, observations, background, grid)
    return replace(scene, notes=(*hole_notes, *notes))


def _measured_scene(settings: BodiesSettings, files: Mapping[str, bytes]) -> Scene:
    observations, notes = read_observations(settings, files)
    observations = without_known(observations, settings.priors.known)
    checks.refuse_too_few_stations(observations, settings.background or "constant")
    # A blunder that the sampler will see to must not mislead the fits that prepare for it.
    steady = despiked(observations) if settings.models_host else observations
    checks.refuse_impossible_amplitude(steady, settings)
    free = _free_directions(settings)
    settings, direction_notes = with_directions(settings, steady)
    settings, hole_notes = _with_holes(settings, files, observations)
    notes += hole_notes + checks.check_sign(steady, settings)
    if not settings.models_host:
        notes += direction_notes + warn_of_spikes(observations)
    background, sketch = sketch_bodies(steady, settings, settings.background)
    is_automatic = not settings.grid.is_complete(observations.stations.shape[1])
    layout = layout_around(sketch, observations, settings) if is_automatic else None
    grid, grid_notes = _grid(settings, files, observations, layout)
    scene = _furnished(settings, observations, background, grid)
    notes += grid_notes
    return replace(scene, sketch=sketch, layout=layout, notes=tuple(notes), free_directions=free)


def _free_directions(settings: BodiesSettings) -> tuple[int, ...]:
    return tuple(
        index for index, body in enumerate(settings.sought.values()) if body.seeks_direction
    )


def _with_holes(
    settings: BodiesSettings, files: Mapping[str, bytes], observations: Observations
) -> tuple[BodiesSettings, list[Note]]:
    names = [body.name for body in settings.sought.values() if body.name]
    placement, footprint = observations.placement, observations.footprint
    priors, notes = with_all_holes(settings.priors, names, files, placement, footprint)
    return settings.model_copy(update={"priors": priors}), notes


def _grid(
    settings: BodiesSettings,
    files: Mapping[str, bytes],
    observations: Observations,
    layout: Layout | None,
) -> tuple[Grid, list[Note]]:
    if settings.grid.mesh:
        return mesh_grid(settings.grid.mesh, settings.grid, files, observations.stations.shape[1])
    return build_grid(settings.grid, layout or layout_under(observations, settings)), []


def _furnished(
    settings: BodiesSettings, observations: Observations, background: BodyBackground, grid: Grid
) -> Scene:
    """Check a grid, and put the ground, the priors and any truth of a measured survey on it."""
    checks.refuse_misplaced_grid(grid, observations)
    _refuse_oversized(settings, observations, grid)
    space = Space.under(observations.terrain, grid)
    checks.refuse_grid_in_air(space)
    magnetometers = observations.forward.kept_clear
    priors = compile_priors(settings, space, magnetometers)
    truth = None if settings.is_synthetic else _stated_truth(settings, space, priors)
    return Scene(settings, observations, background, space, priors, truth=truth)


def _stated_truth(settings: BodiesSettings, space: Space, priors: Priors) -> Bytes | None:
    """A file's answer, if the settings give it, to score the result against."""
    truths = [body.truth for body in settings.sought.values()]
    if any(truth.family for truth in truths):
        raise InputError("body.truth.family: a random truth makes its own data; drop data.file.")
    if not all(truth.is_given for truth in truths):
        return None
    return draw_truth(settings, space, priors, np.random.default_rng(0))


def _refuse_oversized(settings: BodiesSettings, observations: Observations, grid: Grid) -> None:
    """Unequal or correlated errors make the Gaussian likelihood hold each matrix twice."""
    is_correlated = settings.noise.is_correlated
    errors = observations.errors
    is_uneven = errors is not None and not np.allclose(
        errors * observations.forward.weights, errors[0]
    )
    copies = 1 + (settings.solver.chosen_likelihood == "gaussian" and (is_correlated or is_uneven))
    is_joint = len(observations.forward.sensors) > 1
    matrices = len(materials(settings)) * copies + (is_joint and copies == 1)
    stations, limit = len(observations.values), settings.grid.memory
    if settings.models_host:  # which needs no matrix of this grid, and pools a dense survey
        matrices, is_correlated = 0, False
    refuse_oversized(grid, stations, matrices=matrices, covariance=is_correlated, limit=limit)

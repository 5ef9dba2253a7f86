"""The scene of a trial: its data, grid and priors, before any search; see `building.py`."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.compiling import Priors, compile_priors
from gravexp.methods.bodies.settings.method import BodiesSettings, BodyBackground
from gravexp.methods.bodies.space.box_fit import BoxFit
from gravexp.methods.bodies.space.furnishing import furnish
from gravexp.methods.bodies.space.gridding import Layout, Side, build_grid, given_limits
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.space.layouts import (
    flatness_of,
    layout_over,
)
from gravexp.methods.bodies.survey.ground import unwanted_field
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.remanence import (
    free_directions,
    samples_direction,
    with_directions,
)
from gravexp.methods.bodies.survey.synthetic import (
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
    box_fit: BoxFit | None = None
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
        return tuple(i for i in self.free_directions if samples_direction(self.settings, bodies[i]))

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
        if free := free_directions(self.settings):
            settings, notes = with_directions(self.settings, observations)
            priors = compile_priors(settings, self.space, observations.forward.kept_clear)
            scene = replace(scene, settings=settings, priors=priors, free_directions=free)
            return replace(scene, notes=(*self.notes, *notes))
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
            space, priors, truth = furnish(grid, self.settings, self.observations)
        except InputError:
            return None
        return replace(self, space=space, priors=priors, truth=truth)

    def _laid_out(self, layout: Layout) -> "Scene | None":
        scene = self.on_grid(build_grid(self.settings.grid, layout))
        return scene and replace(scene, layout=layout)

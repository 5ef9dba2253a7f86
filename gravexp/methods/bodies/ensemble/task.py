"""What a solver is given."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats, Mask
from gravexp.bodies.problem import Problem
from gravexp.methods.bodies.settings.solver import SolverSettings
from gravexp.physics.grid import Grid


class Site(NamedTuple):
    """What a `Problem` leaves out: where its cells and stations are, and the data as stored."""

    grid: Grid
    stations: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Task:
    """An inverse problem for c cells and m stations. Its arrays are the solver's own copies.

    A support fits if `observed - contrast * support @ sensitivity` is within `tolerance`. Any
    regional background has been projected out of both. Data are in mGal with contrasts in g/cm³,
    or in nT with susceptibilities in SI. Of several bodies, the attributes describe the first.
    """

    problem: Problem
    """The whole problem, with every body and prior."""
    settings: SolverSettings
    rng: np.random.Generator
    """The only source of random numbers that keeps a run repeatable."""
    threads: int
    site: Site

    @property
    def grid(self) -> Grid:
        """Its `shape`, `origin` and `spacing`: a model reshaped so is indexed [x, (y,) z]."""
        return self.site.grid

    @cached_property
    def cells(self) -> Floats:
        """(c, 4 or 6): x0, x1, (y0, y1,) z0, z1 in m, with z up."""
        return self.grid.bounds()

    @cached_property
    def centres(self) -> Floats:
        """(c, 2 or 3): x, (y,) z in m."""
        return self.grid.centres()

    @cached_property
    def allowed(self) -> Mask:
        """(c): the cells that the ground and the priors leave open to the body."""
        allowed = self.problem.bodies[0].allowed
        return np.ones(self.problem.cells, bool) if allowed is None else allowed.copy()

    @cached_property
    def stations(self) -> Floats:
        """(m, 2 or 3): x, (y,) z in m."""
        return self.site.stations.copy()

    @cached_property
    def observed(self) -> Floats:
        """(m): the data."""
        return self.problem.fit.observed.copy()

    @cached_property
    def sensitivity(self) -> Floats:
        """(c, m): the field of each cell at unit contrast."""
        body = self.problem.bodies[0]
        return self.problem.fit.sensitivity[body.kind] * body.factors(self.problem.cells)[:, None]

    @property
    def contrast(self) -> float:
        """The body's contrast, or the middle of its range."""
        return sum(self.problem.bodies[0].contrast) / 2

    @cached_property
    def errors(self) -> Floats:
        """(m): the standard deviation of each datum."""
        noise = np.asarray(self.problem.noise, float)
        deviations = np.sqrt(noise.diagonal()) if noise.ndim == 2 else noise
        return np.full(len(self.problem.fit.observed), deviations)

    @property
    def noise(self) -> float:
        """One standard deviation for all: the RMS of `errors`."""
        return float(np.sqrt(np.mean(np.square(self.errors))))

    @property
    def tolerance(self) -> float:
        """The greatest admissible misfit, by default the RMS of the residual."""
        return self.problem.tolerance.upper

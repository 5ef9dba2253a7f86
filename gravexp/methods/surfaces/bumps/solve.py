"""Setting up a trial's problem, and running the stages of the search on it."""

from dataclasses import dataclass

import numpy as np

from gravexp.appraisal.decision import criterion_names
from gravexp.methods.surfaces.bumps.priors import Beliefs, build_beliefs
from gravexp.methods.surfaces.noise import (
    Errors,
    Verdict,
    judge_errors,
    refuse_empty_tolerance,
    stated_errors,
)
from gravexp.methods.surfaces.regional import choose_background
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.site import Site
from gravexp.physics.background import background_shapes
from gravexp.store.records import Note
from gravexp.surfaces.bumps.draws import draw_surfaces
from gravexp.surfaces.bumps.population import Member, Population
from gravexp.surfaces.bumps.problem import SurfaceProblem
from gravexp.surfaces.bumps.refinement import refine_front
from gravexp.surfaces.bumps.voronoi import search_front
from gravexp.surfaces.front import knee

_RUNS_PER_PARAMETER = 200


@dataclass(frozen=True)
class Setup:
    settings: ContactParetoSettings
    site: Site
    beliefs: Beliefs
    errors: Errors
    background: str
    problem: SurfaceProblem
    notes: list[Note]


@dataclass(frozen=True)
class Solution:
    population: Population
    front: list[Member]
    knee: Member
    verdict: Verdict
    draws: list[Member]
    """Those that are admissible."""
    front_runs: int
    """The forward runs that the front took."""
    settled: bool
    """Whether the Voronoi search stopped because its cells were small."""

    def misfit(self, member: Member) -> float:
        """In the norm of the tolerance, in mGal."""
        return float(self.verdict.tolerance.misfit(member.residual))

    def admits(self, member: Member) -> bool:
        return bool(self.verdict.tolerance.admits(self.verdict.tolerance.misfit(member.residual)))


def set_up(settings: ContactParetoSettings, site: Site) -> Setup:
    """Everything short of the search; bad input is refused here."""
    survey = site.survey
    criterion_names(settings.criteria.names)
    background, remarks = choose_background(settings, survey)
    beliefs = build_beliefs(settings, site, background)
    errors = stated_errors(settings, survey)
    refuse_empty_tolerance(settings, errors)
    shapes = background_shapes(survey.stations, background)
    problem = SurfaceProblem(beliefs.model, beliefs.space, survey.values, errors.noise, shapes)
    notes = [*site.notes, *map(Note, beliefs.notes), *remarks]
    return Setup(settings, site, beliefs, errors, background, problem, notes)


def solve(
    setup: Setup, search_rng: np.random.Generator, draws_rng: np.random.Generator
) -> Solution:
    settings, problem = setup.settings, setup.problem
    population, settled = find_front(problem, settings, search_rng)
    front, runs = population.front, population.runs
    bumps = sum(len(surface.centres) for surface in problem.model.surfaces)
    verdict = judge_errors(settings, setup.site.survey, setup.errors, front[0].residual, bumps)
    tolerance, draws = verdict.tolerance, []
    if tolerance.misfit(front[0].residual) <= tolerance.upper:
        scale = verdict.scale * verdict.inflation
        draws = draw_surfaces(population, front[0].point, draws_rng, settings.band.draws, scale)
    if settings.refinement.enabled:  # otherwise it is to stay the published search's own
        front = population.front
        runs = max(runs, *(member.runs for member in front))
    misfit, membership = np.array([(member.misfit, member.membership) for member in front]).T
    chosen = front[knee(misfit, membership, problem.negligible(misfit[0]))]
    admissible = [draw for draw in draws if tolerance.admits(tolerance.misfit(draw.residual))]
    return Solution(population, front, chosen, verdict, admissible, runs, settled)


def find_front(
    problem: SurfaceProblem, settings: ContactParetoSettings, rng: np.random.Generator
) -> tuple[Population, bool]:
    """The searched and perhaps refined population, and whether the Voronoi search settled."""
    search, refinement, population = settings.search, settings.refinement, Population(problem)
    settled = search_front(population, rng, search.population, search.runs, search.resolution)
    if refinement.enabled:
        refine_front(population, refinement.runs or _RUNS_PER_PARAMETER * len(problem.space))
    return population, settled

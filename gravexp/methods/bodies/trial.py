"""Find and appraise the admissible bodies under a survey, read from a file or synthetic.

The steps are in order, each named for its folder: survey, space, problem, ensemble, findings.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from gravexp.appraisal.decision import criterion_names
from gravexp.experiment.method import Method, Trial
from gravexp.jit.ahead import expect
from gravexp.methods.bodies.compiling import PLANS
from gravexp.methods.bodies.ensemble.regridding import is_final, settle_grid
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.ensemble.solvers import refuse_too_many_to_enumerate, solve
from gravexp.methods.bodies.ensemble.task import Site
from gravexp.methods.bodies.findings.mass_bounds import regions_to_bound
from gravexp.methods.bodies.findings.result import build_result
from gravexp.methods.bodies.host.inverting import invert_in_host
from gravexp.methods.bodies.problem.error_model import stated_errors
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.space.building import lay_out_scene
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.preparing import prepare_survey
from gravexp.store.records import TrialResult


def run(trial: Trial[BodiesSettings]) -> TrialResult:
    scene = build_scene(trial)  # survey, space
    solution = solve_scene(scene, trial.rng("search"), trial.threads)  # problem, ensemble
    return build_result(solution, trial.threads)  # findings


def build_scene(trial: Trial[BodiesSettings]) -> Scene:
    """Over the survey in `data.file`, or if there is none, a synthetic one drawn for this trial.

    It is quick, and raises the `InputError`s of the survey, the grid and the priors.
    """
    scene = base_scene(trial.settings, trial.files)
    return scene.drawn(trial.rng, trial.number) if trial.settings.is_synthetic else scene


def base_scene(settings: BodiesSettings, files: Mapping[str, bytes]) -> Scene:
    """What all the trials of a run share. If it is synthetic, its values are still zero."""
    return _shared_scene(settings, tuple(files.items()))


@lru_cache(maxsize=2)
def _shared_scene(settings: BodiesSettings, contents: tuple[tuple[str, bytes], ...]) -> Scene:
    files = dict(contents)
    survey = prepare_survey(settings, files)
    return lay_out_scene(survey, files)


def solve_scene(scene: Scene, rng: np.random.Generator, threads: int = 1) -> Solution:
    """Shapes in uneven rock, or cells in a uniform host. An automatic grid may be laid anew."""
    if scene.settings.models_host:
        return invert_in_host(scene, rng, threads)
    scene, short_run = settle_grid(scene, rng, threads)
    if short_run and is_final(short_run):
        return short_run
    problem, errors = (short_run.problem, short_run.errors) if short_run else pose(scene, threads)
    site = Site(scene.space.grid, scene.observations.stations, scene.observations.values)
    ensemble = solve(problem, scene.settings.solver, rng, threads, site)
    return Solution(scene, problem, errors, ensemble)


def check(trial: Trial[BodiesSettings]) -> None:
    """Take every step that can refuse the settings, short of computing the sensitivities."""
    settings = trial.settings
    criterion_names(settings.criteria.names)
    scene = build_scene(trial)
    stated_errors(scene.observations, settings.noise, settings.tolerance)
    regions_to_bound(scene.space, settings.mass_bounds.regions)
    refuse_too_many_to_enumerate(settings.solver, scene.priors.open_cells)


expect(PLANS)
METHOD = Method(BodiesSettings, run, check)

"""Find and appraise the admissible bodies under a survey, read from a file or synthetic."""

from gravexp.appraisal.decision import criterion_names
from gravexp.experiment.method import Method, Trial
from gravexp.jit.ahead import expect
from gravexp.methods.bodies.compiling import PLANS
from gravexp.methods.bodies.ensemble.regridding import solve_scene
from gravexp.methods.bodies.ensemble.solvers import refuse_too_many_to_enumerate
from gravexp.methods.bodies.findings.mass_bounds import regions_to_bound
from gravexp.methods.bodies.findings.result import build_result
from gravexp.methods.bodies.problem.error_model import stated_errors
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.space.scene import build_scene
from gravexp.store.records import TrialResult


def run(trial: Trial[BodiesSettings]) -> TrialResult:
    solution = solve_scene(build_scene(trial), trial.rng("search"), trial.threads)
    return build_result(solution, trial.threads)


def check(trial: Trial[BodiesSettings]) -> None:
    """Take every step that can refuse the settings, short of computing the sensitivities."""
    criterion_names(trial.settings.criteria.names)
    scene = build_scene(trial)
    stated_errors(scene)
    regions_to_bound(scene)
    refuse_too_many_to_enumerate(trial.settings.solver, scene.priors.open_cells)


expect(PLANS)
METHOD = Method(BodiesSettings, run, check)

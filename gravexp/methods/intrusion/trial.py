"""The intrusion on which Balk, Dolgal, Balk and Khristenko (2015) show their methods.

Trials take the paper's six cases in turn, and each stores what a trial of `bodies` does. The
table `case` names the case. The settings `noise` and `tolerance` apply to the noisy one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats
from gravexp.experiment.method import Method, Trial
from gravexp.methods.bodies import trial as bodies
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.findings.appraise import build_game
from gravexp.methods.bodies.findings.result import build_result, merged
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.settings.reproductions import ReproductionSettings
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.synthetic import true_field, with_noise
from gravexp.methods.shared.settings.noise import NoiseSettings, ToleranceSettings
from gravexp.physics.grid import Grid
from gravexp.physics.noise import draw_noise
from gravexp.store.records import Pick, TrialResult

_NOISE_PEAK = 0.051
_OUTLINE_CELL = 5.0
"""In metres: the field is that of the outline itself, which no support can match exactly."""


class Case(NamedTuple):
    name: str
    tolerance: float
    """The greatest RMS misfit, in mGal."""
    is_noisy: bool = False
    is_coarse: bool = False
    """With cells twice as large. The body is then only two cells thick, so that its tips are
    single cells; they are allowed, since no support without spurs fits."""


CASES = (
    Case("noisy", 0.05, is_noisy=True),
    Case("coarse", 0.01, is_coarse=True),
    Case("exact_0.004", 0.004),
    Case("exact_0.005", 0.005),
    Case("exact_0.007", 0.007),
    Case("exact_0.01", 0.01),
)


def run(trial: Trial[BodiesSettings]) -> TrialResult:
    case = CASES[trial.number % len(CASES)]
    scene = bodies.build_scene(replace(trial, settings=_settings_of(case, trial)))
    field = _outline_field(scene)
    observations = with_noise(scene.observations, scene.settings, field, trial.rng("noise"))
    scene = replace(scene, observations=observations)
    solution = bodies.solve_scene(scene, trial.rng("search"), trial.threads)
    result = build_result(solution, trial.threads)
    errors = observations.values - field
    own = TrialResult(
        metrics={"peak": np.abs(field).max(), "noise_peak": np.abs(errors).max()},
        arrays={"true_field": field},
        tables={"case": [{"name": case.name}]},
    )
    return replace(merged(result, own), picks=_with_shares(result.picks, solution))


def _settings_of(case: Case, trial: Trial[BodiesSettings]) -> BodiesSettings:
    settings = trial.settings
    noise, tolerance = NoiseSettings(), ToleranceSettings(rms=case.tolerance)
    if case.is_noisy:
        noise = _scaled_to_published_peak(trial)
        is_users = settings.tolerance.is_given or settings.tolerance.chosen_norm != "rms"
        published = {} if is_users else {"rms": case.tolerance}
        tolerance = settings.tolerance.model_copy(update=published)
    changes: dict[str, object] = {"noise": noise, "tolerance": tolerance}
    if case.is_coarse:
        cell = tuple(2 * side for side in bodies.build_scene(trial).space.grid.spacing)
        changes["grid"] = settings.grid.model_copy(update={"cell": cell})
        changes["priors"] = settings.priors.model_copy(update={"min_neighbours": 1})
    return settings.model_copy(update=changes)


def _scaled_to_published_peak(trial: Trial[BodiesSettings]) -> NoiseSettings:
    """Unless a level is given, the one at which this trial's largest error is the paper's."""
    noise = trial.settings.noise
    if noise.level is not None or noise.relative is not None:
        return noise
    stations = bodies.build_scene(trial).observations.stations
    errors = draw_noise(noise.kind, stations, 1.0, trial.rng("noise"), noise.length)
    return noise.model_copy(update={"level": float(_NOISE_PEAK / np.abs(errors).max())})


def _outline_field(scene: Scene) -> Floats:
    grid = scene.space.grid
    extent = np.multiply(grid.spacing, grid.shape)
    shape = np.clip(np.rint(extent / _OUTLINE_CELL), 1, 1000).astype(int)
    fine = Grid(grid.origin, tuple((extent / shape).tolist()), tuple(shape.tolist()))
    space = Space.under(scene.observations.terrain, fine)
    labels = space.occupied(scene.settings.body.truth, "body.truth").astype(np.uint8)
    return true_field(scene.observations, scene.settings, space, labels)


def _with_shares(picks: list[Pick], solution: Solution) -> list[Pick]:
    """Add the least share of any support that each pick holds, and the share of the truth."""
    if not picks:
        return picks
    game = build_game(solution)

    def shares(pick: Pick) -> dict[str, float]:
        reliable, lost = pick.metrics["reliable"], pick.metrics["lost"]
        row = int(solution.drawn.searchsorted(pick.candidate))
        guaranteed = float(game.gains_of(row, "coverage").min())
        return {"guaranteed_share": guaranteed, "held_share": reliable / (reliable + lost)}

    return [replace(pick, metrics=pick.metrics | shares(pick)) for pick in picks]


METHOD = Method[BodiesSettings](ReproductionSettings, run, bodies.check)

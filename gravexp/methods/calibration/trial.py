"""Whether a solver's probabilities come true, over many known bodies.

A trial stores what one of `bodies` does, for `solver`. These tables are added, with rows for that
solver and for each of `calibration.beside`. Every row names its `solver`, and the `source` of the
truth: `prior`, a family of shapes, or `shape`.

    outcomes     supports, converged, and if there are supports: iou, core_in_truth,
                 truth_in_envelope
    coverage     quantity, covered (whether its interval holds the true value)
    reliability  map (localization or detection), bin, and a column for each row of a
                 `reliability.tally`: count, expected, happened
"""

from dataclasses import replace

import numpy as np

from gravexp.appraisal.reliability import tally
from gravexp.appraisal.soundings import sound
from gravexp.bodies.compactness import compactness_for
from gravexp.bodies.ensemble import pack
from gravexp.bodies.prior import draw_from_prior
from gravexp.bodies.sampler import SamplerOptions
from gravexp.experiment.method import Method, Trial
from gravexp.methods.bodies import trial as bodies
from gravexp.methods.bodies.ensemble.solvers import refuse_too_many_to_enumerate
from gravexp.methods.bodies.findings.result import build_result, merged
from gravexp.methods.bodies.problem.posing import pose
from gravexp.methods.bodies.settings.solver import SolverSettings
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.synthetic import family_of
from gravexp.methods.calibration.settings import CalibrationSettings
from gravexp.store.records import Row, TrialResult


def run(trial: Trial[CalibrationSettings]) -> TrialResult:
    source, scene = _scene_of(trial)
    own = scene.settings.solver
    others = [SolverSettings(kind=kind) for kind in trial.settings.calibration.beside]
    results = {
        solver.kind: _invert(scene, solver, trial)
        for solver in [own, *(other for other in others if other.kind != own.kind)]
    }
    tables: dict[str, list[Row]] = {}
    for solver, result in results.items():
        for name, rows in _scores(result, scene.space).items():
            tables.setdefault(name, []).extend(
                {"solver": solver, "source": source, **row} for row in rows
            )
    # Advice on one made-up body is of no use; the report counts the trials that went wrong.
    return replace(merged(results[own.kind], TrialResult(tables=tables)), notes=[])


def check(trial: Trial[CalibrationSettings]) -> None:
    bodies.check(trial)
    open_cells = bodies.base_scene(trial.settings, trial.files).priors.open_cells
    for kind in trial.settings.calibration.beside:
        refuse_too_many_to_enumerate(SolverSettings(kind=kind), open_cells)


def _scene_of(trial: Trial[CalibrationSettings]) -> tuple[str, Scene]:
    """Where this trial's truth comes from, and the scene that observes it."""
    settings, truths = trial.settings, trial.settings.truths
    turn, place = divmod(trial.number, len(truths))
    base = bodies.base_scene(settings, trial.files)
    scene = base.drawn(trial.rng, turn)
    if truths[place] == "prior":
        return "prior", _from_the_prior(scene, trial)
    return family_of(next(iter(settings.sought.values())), turn) or "shape", scene


def _from_the_prior(scene: Scene, trial: Trial[CalibrationSettings]) -> Scene:
    """Swap the truth for a draw from the prior, and tell the solvers that very prior.

    Left alone the prior favours the smallest bodies, so each must be as large as the one it
    replaces.
    """
    assert scene.truth is not None
    sizes, settings = np.bincount(scene.truth)[1:].tolist(), scene.settings
    sized = tuple(
        replace(body, size=(float(np.clip(size, *body.size)), body.size[1]))
        for body, size in zip(scene.priors.bodies, sizes, strict=True)
    )
    compactness = settings.solver.compactness
    allows = SamplerOptions(compactness=compactness, allowance=settings.solver.allowance).allows
    if compactness is None:
        compactness = compactness_for(np.mean(sizes), scene.space.grid.ndim, allows)
    solver = settings.solver.model_copy(update={"compactness": compactness, "allowance": allows})
    told = replace(
        scene,
        settings=settings.model_copy(update={"solver": solver}),
        priors=replace(scene.priors, bodies=sized),
    )
    truth = draw_from_prior(pose(told, trial.threads)[0], trial.rng("prior"), compactness, allows)
    return told.observing(truth, trial.rng("noise"))


def _invert(scene: Scene, solver: SolverSettings, trial: Trial[CalibrationSettings]) -> TrialResult:
    scene = replace(scene, settings=scene.settings.model_copy(update={"solver": solver}))
    return build_result(
        bodies.solve_scene(scene, trial.rng("search"), trial.threads), trial.threads
    )


def _scores(result: TrialResult, space: Space) -> dict[str, list[Row]]:
    names = ("supports", "converged", "iou", "core_in_truth", "truth_in_envelope")
    return {
        "outcomes": [{name: result.metrics.get(name) for name in names}],
        "coverage": _coverage(result),
        "reliability": _reliability(result, space),
    }


def _coverage(result: TrialResult) -> list[Row]:
    def holds(row: Row) -> bool:
        low, high, truth = np.array([row["low"], row["high"], row["truth"]])
        return bool(np.isclose(truth.clip(low, high), truth, rtol=1e-9))

    intervals = result.tables.get("intervals", [])
    return [{"quantity": row["quantity"], "covered": holds(row)} for row in intervals]


def _reliability(result: TrialResult, space: Space) -> list[Row]:
    if not result.supports:
        return []
    held = result.arrays["truth"] > 0
    met = sound(pack(held)[None], np.ones(1), space.grid, space.ground).detection() > 0
    return [
        {"map": name, "bin": number, "count": count, "expected": expected, "happened": happened}
        for name, outcome in (("localization", held), ("detection", met))
        for number, (count, expected, happened) in enumerate(
            tally(result.arrays[name][space.underground], outcome[space.underground]).T.tolist()
        )
        if count
    ]


METHOD = Method(CalibrationSettings, run, check)

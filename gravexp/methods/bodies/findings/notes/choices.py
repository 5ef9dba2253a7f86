"""Notes on what was chosen for the user."""

from collections.abc import Iterator

from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.settings.grid import GridSettings
from gravexp.methods.shared.wording import exact, listed, misfit_text, rounded
from gravexp.physics.grid import Grid
from gravexp.store.records import Note


def choices(solution: Solution) -> Iterator[Note]:
    scene = solution.scene
    yield from scene.notes
    yield from _grid(scene.space.grid, scene.settings.grid)
    if scene.settings.background is None and not scene.settings.is_synthetic:
        yield Note(
            f"Chose a {scene.background} background, which is fitted together with the body "
            f"(background={scene.background})."
        )
    yield from _tolerance(solution)
    solver = scene.settings.solver
    if solver.kind == "montage" and (solver.likelihood == "gaussian" or solver.compactness):
        yield Note(
            "Montage weights all its supports equally, so solver.likelihood and "
            "solver.compactness have no effect; criteria.probabilities=likelihood weights them."
        )
    if solver.kind != "sampler" and scene.settings.host == "auto":
        yield Note(f"solver={solver.kind} takes the host as uniform: only the sampler infers it.")
    if solver.kind != "sampler" and solver.allowance:
        yield Note("solver.allowance has no effect: only the sampler applies it.")


def _grid(grid: Grid, wanted: GridSettings) -> Iterator[Note]:
    """Nothing, if the grid is exactly as it was asked for."""
    names = "xyz" if grid.ndim == 3 else "xz"
    limits = {name: exact(grid.edges(axis)[[0, -1]]) for axis, name in enumerate(names)}
    as_asked = all(exact(getattr(wanted, name) or ()) == limits[name] for name in names)
    if as_asked and wanted.cell:
        return
    keys = " ".join(f"grid.{name}={span}" for name, span in limits.items())
    cell = exact(grid.spacing) if len(set(grid.spacing)) > 1 else f"{grid.spacing[0]:g}"
    verb = "Fitted whole cells into" if wanted.is_complete(grid.ndim) else "Chose"
    yield Note(
        f"{'Read' if wanted.mesh else verb} a grid of {' × '.join(map(str, grid.shape))} cells, "
        f"in metres: {keys} grid.cell={cell}."
    )


def _tolerance(solution: Solution) -> Iterator[Note]:
    errors, observations = solution.errors, solution.scene.observations
    unit, tolerance = observations.unit, errors.tolerance
    bound = misfit_text(tolerance.upper, unit, tolerance.norm)
    settings = solution.scene.settings
    if settings.models_host:
        if errors.source == "best_fit":
            yield Note(
                f"No noise was given; it seems to be about {rounded(errors.level, 2)} {unit}."
            )
    elif errors.source == "best_fit":
        if errors.best_misfit is not None:
            yield _derived(solution, bound, errors.best_misfit)
    elif not settings.tolerance.is_given and not settings.is_synthetic:
        origin = "the errors in the file" if errors.source == "file" else "noise"
        yield Note(
            f"The tolerance is {bound}, which {origin} of {rounded(errors.level)} {unit} would "
            "exceed once in 1,000 surveys."
        )
    first, *others = observations.forward.sensors
    if others:
        basis = "spreads" if observations.errors is None else "errors"
        equals = [
            f"{rounded(1 / each.weight)} {each.unit}"
            + f" of G{each.gradient}" * bool(each.gradient)
            for each in others
        ]
        yield Note(
            f"The fields are weighted by their {basis}: in misfits, 1 {first.unit} stands for "
            f"{listed(equals)}."
        )


def _derived(solution: Solution, bound: str, best: float) -> Note:
    observations = solution.scene.observations
    unit = observations.unit
    outcome = (
        f"the tolerance, {bound}, was derived from the best fit reached, {rounded(best)} {unit}"
    )
    if observations.errors is None:
        is_zero = solution.scene.settings.noise.level == 0
        cause = "No body fits data exactly" if is_zero else "No noise level was given"
        return Note(f"{cause}, so {outcome}. Give --noise if you know it.")
    stated = (observations.errors * observations.forward.weights).mean()
    return Note(
        f"The errors in the file, about {rounded(stated, 2)} {unit}, are less than these bodies "
        f"can fit: the rest is geology that they do not describe. So {outcome}.",
        "warning",
    )

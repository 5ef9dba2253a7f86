"""The bounds on excess mass that hold whatever the shape, by linear programming."""

from collections.abc import Sequence

from gravexp.arrays import Mask
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.survey.materials import extreme_contrasts
from gravexp.methods.shared.settings.region import Region
from gravexp.store.records import Row, TrialResult


def regions_to_bound(space: Space, wanted: Sequence[Region]) -> dict[str, Mask | None]:
    """By name; None stands for the whole grid."""
    regions: dict[str, Mask | None] = {"grid": None}
    for index, region in enumerate(wanted):
        regions[str(index + 1)] = space.occupied(region, f"mass_bounds.regions.{index}")
    return regions


def bound_masses(solution: Solution) -> TrialResult:
    """Mass may lie in any cell that some body is allowed. No rows mean that nothing fits."""
    from gravexp.appraisal.mass_bounds import mass_bounds  # brings in scipy.optimize

    scene, (fit, tolerance) = solution.scene, solution.bounding_problem()
    contrasts = [
        0.0,
        *(c for body in scene.settings.sought.values() for c in extreme_contrasts(body)),
    ]
    low, high = scene.settings.mass_bounds.density or (min(contrasts), max(contrasts))
    free = scene.priors.open_cells
    density, measure = (low * free, high * free), scene.space.grid.cell_measure
    rows: list[Row] = []
    for name, region in regions_to_bound(scene.space, scene.settings.mass_bounds.regions).items():
        bounds = mass_bounds(fit, tolerance, density, measure, region)
        if bounds is None:
            return TrialResult(tables={"mass_bounds": []})
        rows.append({"region": name, **bounds._asdict()})
    return TrialResult(tables={"mass_bounds": rows})

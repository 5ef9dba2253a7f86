"""The band of a trial's depths, and the metrics of its depths and of its search."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.surfaces.solve import Setup, Solution
from gravexp.surfaces.front import hypervolume
from gravexp.surfaces.population import Stage

_FEWEST_DRAWS = 5


def depth_band(setup: Setup, solution: Solution) -> dict[str, Floats]:
    if len(solution.draws) < _FEWEST_DRAWS:
        return {}
    tail = (1 - setup.settings.band.interval) / 2
    depths = [setup.problem.depths(draw.point) for draw in solution.draws]
    # Weibull's positions make the band hold a further draw as often as it says, for few draws too.
    low, median, high = np.quantile(depths, [tail, 0.5, 1 - tail], axis=0, method="weibull")
    return {"depth_low": low, "depth_median": median, "depth_high": high}


def relief_errors(depth: Floats, truth: Floats) -> tuple[float, float]:
    """The RMS and the greatest error over the true range, for the worst surface."""
    errors = (depth - truth) / np.maximum(np.ptp(truth, axis=1, keepdims=True), 1.0)
    return float(np.sqrt(np.mean(errors**2, axis=1)).max()), float(np.abs(errors).max())


def depth_metrics(depths: dict[str, Floats]) -> dict[str, float]:
    metrics, truth = {}, depths.get("depth_true")
    if truth is not None:
        errors = relief_errors(depths["depth_knee"], truth)
        metrics["relief_error"], metrics["relief_error_max"] = errors
    if "depth_low" in depths:
        low, high = depths["depth_low"], depths["depth_high"]
        metrics["band_width"] = float(np.mean(high - low))
        if truth is not None and truth.any():
            metrics["band_coverage"] = float(((low <= truth) & (truth <= high))[truth > 0].mean())
    return metrics


def search_metrics(setup: Setup, solution: Solution) -> dict[str, float]:
    problem, population, verdict = setup.problem, solution.population, solution.verdict
    searched = [member for member in population.members if member.stage <= Stage.VORONOI]
    chi, membership = np.array([(each.misfit, each.membership) for each in solution.front]).T
    return {
        "misfit": solution.misfit(solution.knee),
        "membership": solution.knee.membership,
        "best_misfit": min(map(solution.misfit, solution.front)),
        "search_misfit": min(map(solution.misfit, searched)),
        "search_settled": float(solution.settled),
        "tolerance": verdict.tolerance.upper,
        "noise": verdict.scale * setup.errors.level,
        "noise_inflation": verdict.inflation,
        "front_size": len(solution.front),
        "hypervolume": hypervolume(chi, membership, problem.signal, problem.space.epsilon),
        "forward_runs": solution.front_runs,
        "draw_runs": population.runs - solution.front_runs,
        "draws": len(solution.draws),
    }

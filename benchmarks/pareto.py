"""The Pareto search against pymoo's NSGA-II, at equal numbers of forward runs.

All three start from the same initial models, in the same box of the priors, and are judged on
every model that they evaluate. A Jacobian counts as one run for each parameter. The figures are
counts and hypervolumes, so they do not depend on the machine.
"""

import argparse
from bisect import bisect_left

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.method import Trial
from gravexp.methods.surfaces.bumps.solve import find_front, set_up
from gravexp.methods.surfaces.site import prepare_site
from gravexp.surfaces.bumps.population import Population, Stage
from gravexp.surfaces.bumps.problem import SurfaceProblem
from gravexp.surfaces.bumps.voronoi import initial_points
from gravexp.surfaces.front import hypervolume

EXPERIMENTS = ("contact_pareto", "contact_tradeoff")


class TwoAims(Problem):
    def __init__(self, population: Population) -> None:
        super().__init__(n_var=len(population.problem.space), n_obj=2, xl=1e-9, xu=1 - 1e-9)
        self.population = population

    def _evaluate(self, points: np.ndarray, out: dict, *_: object, **__: object) -> None:
        members = [self.population.evaluate(point, Stage.INITIAL) for point in points]
        out["F"] = np.array([(member.misfit, -member.membership) for member in members])


def trial_of(experiment: str, seed: int, overrides: dict[str, object]) -> Trial:
    [run] = compose_runs([f"experiment={experiment}"], {"seed": seed, **overrides})
    return Trial(run.settings, 0)


def problem_of(trial: Trial) -> SurfaceProblem:
    return set_up(trial.settings, prepare_site(trial.settings, {}, trial.rng("noise"))).problem


def ours(experiment: str, seed: int, overrides: dict[str, object]) -> Population:
    trial = trial_of(experiment, seed, overrides)
    return find_front(problem_of(trial), trial.settings, trial.rng("search"))[0]


def nsga2(experiment: str, seed: int, runs: int) -> Population:
    trial = trial_of(experiment, seed, {})
    population, size = Population(problem_of(trial)), trial.settings.search.population
    start = initial_points(population.problem.space, trial.rng("search"), size)
    minimize(TwoAims(population), NSGA2(size, sampling=start), ("n_eval", runs), seed=seed)
    return population


def measures(population: Population, runs: int) -> tuple[float, float]:
    """The hypervolume and the least misfit of the models found within so many runs."""
    aims = [(each.misfit, each.membership) for each in population.members if each.runs <= runs]
    misfit, membership = np.transpose(aims)
    problem = population.problem
    return hypervolume(misfit, membership, problem.signal, problem.space.epsilon), misfit.min()


def runs_to_reach(population: Population, target: float) -> float:
    counts = [member.runs for member in population.members]
    first = bisect_left(counts, target, key=lambda runs: measures(population, runs)[0])
    return counts[first] if first < len(counts) else np.inf


def compare(experiment: str, seed: int, runs: int) -> dict[str, list[float]]:
    """For each search: hypervolume at a fifth and at all of the runs, misfit, runs to match."""
    searched = min(300, runs // 10)
    searches = {
        "NSGA-II": nsga2(experiment, seed, runs),
        "Voronoi search": ours(
            experiment, seed, {"search.runs": runs, "refinement.enabled": False}
        ),
        "refined, within a fifth": ours(
            experiment, seed, {"search.runs": searched, "refinement.runs": runs // 5 - searched}
        ),
        "refined, within all": ours(
            experiment, seed, {"search.runs": searched, "refinement.runs": runs - searched}
        ),
    }
    target = measures(searches["NSGA-II"], runs)[0]
    return {
        name: [
            measures(population, runs // 5)[0],
            *measures(population, runs),
            np.nan if name == "NSGA-II" else runs_to_reach(population, target),
        ]
        for name, population in searches.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="1 seed and 1,200 runs")
    parser.add_argument("--only", choices=EXPERIMENTS)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--runs", type=int, default=6000)
    options = parser.parse_args()
    seeds, runs = (1, 1200) if options.quick else (options.seeds, options.runs)
    for experiment in [options.only] if options.only else EXPERIMENTS:
        results = [compare(experiment, seed, runs) for seed in range(seeds)]
        print(f"\n{experiment}: medians over {seeds} seeds; HV is hypervolume\n")
        print(
            f"| search | HV at {runs // 5:,} runs | HV at {runs:,} | least misfit / noise "
            "| runs to NSGA-II's final HV | seeds that reach it in a fifth |\n" + "|---" * 6 + "|"
        )
        for name in results[0]:
            rows = np.array([result[name] for result in results])
            early, final, misfit, needed = np.median(rows, axis=0)
            race = f"{needed:,.0f} | {(rows[:, 3] <= runs // 5).sum()}".replace("inf", "never")
            print(
                f"| {name} | {early:.4f} | {final:.4f} | {misfit:.2f} "
                f"| {'|' if name == 'NSGA-II' else race} |",
                flush=True,
            )


if __name__ == "__main__":
    main()

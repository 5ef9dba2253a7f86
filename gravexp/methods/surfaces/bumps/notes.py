"""What a search over bumps tells the user, and what to change when it falls short."""

from gravexp.methods.shared.wording import counted, rounded
from gravexp.methods.surfaces.bumps.solve import Setup, Solution
from gravexp.store.records import Note

_ENOUGH_DRAWS = 20


def findings(setup: Setup, solution: Solution, metrics: dict[str, float]) -> list[Note]:
    tolerance = rounded(metrics["tolerance"])
    notes = [
        Note(
            f"The front has {counted(len(solution.front), 'point')} after "
            f"{counted(solution.front_runs, 'forward run')}. Its knee has a misfit of "
            f"{rounded(metrics['misfit'])} mGal and a membership of {metrics['membership']:.2f}."
        )
    ]
    if solution.verdict.source == "best_fit":
        text = (
            f"The noise, {rounded(metrics['noise'])} mGal, and the tolerance, {tolerance} mGal, "
            "were derived from the best fit; noise.level sets them."
        )
        notes.append(Note(text))
    if solution.verdict.inflation > 1.05 and solution.draws:
        text = (
            "The band allows for correlated residuals by taking the noise as "
            f"{rounded(solution.verdict.inflation, 2)} times as large (noise.inflation)."
        )
        notes.append(Note(text))
    return notes + [Note(text, "warning") for text in _shortfalls(setup, solution, metrics)]


def _shortfalls(setup: Setup, solution: Solution, metrics: dict[str, float]) -> list[str]:
    settings, key = setup.settings, next(iter(setup.settings.sought))
    if metrics["best_misfit"] > metrics["tolerance"]:
        remedy = (
            f"Raise noise.level or {key}.bumps, widen the priors or lower search.epsilon, or "
            f"check {key}.density and the background"
            if settings.refinement.enabled
            else "Set refinement.enabled=true, or raise search.runs"
        )
        return [
            f"No surface is admissible: the best misfit is {rounded(metrics['best_misfit'])} mGal "
            f"and the tolerance {rounded(metrics['tolerance'])} mGal. {remedy}."
        ]
    texts = []
    if metrics["misfit"] > metrics["tolerance"]:
        fitting = [each for each in solution.front if solution.misfit(each) <= metrics["tolerance"]]
        texts.append(
            "The priors and the data disagree, and the knee is outside the tolerance. The front "
            f"fits the data only up to a membership of {fitting[-1].membership:.2f}."
        )
    if len(solution.draws) < min(_ENOUGH_DRAWS, settings.band.draws / 2):
        texts.append(
            f"Only {len(solution.draws)} of {settings.band.draws} draws are admissible, too few "
            f"for a trustworthy band. Raise band.draws, noise.level or {key}.bumps."
        )
    return texts

"""What a trial on layers of blocks stores. Reports and exports read this and nothing else.

For n models of L layers and c columns. A model is (2, L, c): its jumps, then the depths of its
tops. `several_models` has one for each start and map, or part of one, map by map;
`joint_gravmag` has that of gravity and that of magnetics. † needs the baseline, ‡ a truth.

Arrays
    plan, ground        `Grid.to_array` of the columns, and the elevation of each
    floor               the elevation at which the blocks end, if they do
    starts, models, baseline_models †, truth ‡      (n, 2, L, c)
    misfits, baseline_misfits †     (iterations + 1, n), in units of each model's noise level
    stations, observed, fitted      the rows of all surveys; `fitted` includes the background and
                        is the mean over the survey's models
    survey              the number of each row's survey, from 0
    several_models      spreads, baseline_spreads † (iterations + 1, 2); if coupled,
                        criteria (iterations, 2)
    under mixing        weights (iterations, n, 2 kinds, 3)

Tables
    surveys     survey, unit, stations, noise, noise_source, misfit, misfit_ratio (the worst of
                its models'), reached
    blocks      layer (from 1), x, y (under a map), ground, and what the method found there
    placement   as for cell bodies
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.criterion import models_of
from gravexp.blocks.layout import Layout
from gravexp.blocks.maps import Fit
from gravexp.blocks.progress import Solution
from gravexp.experiment.method import pairing_key
from gravexp.methods.blocks.site import USUAL_NOISE, Channel, Site
from gravexp.methods.shared.placement import placement_row
from gravexp.methods.shared.wording import counted, rounded
from gravexp.store.records import Note, Row, TrialResult


def block_result(
    site: Site, starts: Sequence[Fit], solution: Solution, baseline: Solution | None
) -> TrialResult:
    """The parts that both methods have. They add their own to its dictionaries and lists."""
    count = len(site.channels)
    by_survey = [(each, solution.fits[number::count]) for number, each in enumerate(site.channels)]
    arrays = _survey_arrays(by_survey) | {
        "plan": site.layout.plan.to_array(),
        "ground": site.layout.ground,
        "starts": models_of(starts),
        "models": solution.models,
        "misfits": solution.misfits,
    }
    if site.layout.floor is not None:
        arrays["floor"] = np.array(site.layout.floor)
    if baseline is not None:
        arrays |= {"baseline_models": baseline.models, "baseline_misfits": baseline.misfits}
    if site.channels[0].truth is not None:
        arrays["truth"] = np.array([each.truth for each in site.channels] * (len(starts) // count))
    surveys = [_survey_row(number, *pair) for number, pair in enumerate(by_survey)]
    return TrialResult(
        metrics=fit_metrics(site, solution),
        arrays=arrays,
        tables={
            "surveys": surveys,
            "placement": [placement_row(site.channels[0].survey.placement)],
        },
        notes=site.notes + [note for row in surveys for note in _fit_notes(row, solution, count)],
        pairing=pairing_key(arrays["stations"], arrays["observed"]),
    )


def fit_metrics(site: Site, solution: Solution) -> dict[str, float]:
    bounds = np.resize([channel.bound for channel in site.channels], len(solution.fits))
    return {
        "iterations": solution.iterations,
        "misfit_ratio": float(solution.misfits[-1].max()),
        "reached": float((solution.misfits[-1] <= bounds).all()),
    }


def prefixed(prefix: str, metrics: Mapping[str, float]) -> dict[str, float]:
    return {f"{prefix}_{name}": value for name, value in metrics.items()}


def model_errors(models: Floats, truth: Floats) -> Floats:
    """The RMS error of the jumps and of the depths, for each of some models."""
    return np.sqrt(np.mean((models - truth) ** 2, axis=(-2, -1)))


def rms_residual(fit: Fit) -> float:
    """In mGal or nT."""
    return float(np.sqrt(np.mean((fit.residual * fit.map.errors) ** 2)))


def block_rows(layout: Layout, found: Mapping[str, Floats]) -> list[Row]:
    """One row for each block, from arrays (layers, columns)."""
    places = dict(zip("xy", layout.plan.centres().T, strict=False))
    numbers = np.arange(1, layout.layers + 1)[:, None]
    columns = {"layer": numbers, **places, "ground": layout.ground, **found}
    flat = [np.broadcast_to(each, layout.shape[1:]).ravel().tolist() for each in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*flat, strict=True)]


def _survey_arrays(by_survey: list[tuple[Channel, list[Fit]]]) -> dict[str, Any]:
    surveys = [channel.survey for channel, _ in by_survey]
    fitted = [np.mean([fit.predicted for fit in fits], axis=0) for _, fits in by_survey]
    return {
        "stations": np.vstack([survey.stations for survey in surveys]),
        "observed": np.concatenate([survey.values for survey in surveys]),
        "fitted": np.concatenate(fitted),
        "survey": np.repeat(np.arange(len(surveys)), [len(each) for each in fitted]),
    }


def _survey_row(number: int, channel: Channel, fits: list[Fit]) -> Row:
    worst = max(fits, key=lambda fit: fit.misfit)
    return {
        "survey": number,
        "unit": channel.survey.unit,
        "stations": len(channel.survey.values),
        "noise": float(np.sqrt(np.mean(channel.map.errors**2))),
        "noise_source": channel.noise_source,
        "misfit": rms_residual(worst),
        "misfit_ratio": worst.misfit,
        "reached": worst.misfit <= channel.bound,
    }


def _fit_notes(row: Mapping[str, Any], solution: Solution, surveys: int) -> list[Note]:
    unit, notes = row["unit"], []
    name = f"survey {row['survey'] + 1}" if surveys > 1 else "the survey"
    key = "noise.level" if unit == "mGal" else "magnetics.noise"
    if row["noise_source"] == "assumed":
        text = (
            f"No noise level is known for {name}, so {USUAL_NOISE:.1%} of its range, "
            f"{rounded(row['noise'], 2)} {unit}, was aimed for; {key} sets it."
        )
        notes.append(Note(text))
    if not row["reached"]:
        text = (
            f"After {counted(solution.iterations, 'iteration')} the misfit of {name} is "
            f"{rounded(row['misfit'])} {unit}, {rounded(row['misfit_ratio'], 2)} times its noise "
            "level. Try narrower blocks (grid.cell), wider limits (blocks.*), more "
            "descent.iterations or background=linear; or raise the level, since a file's errors "
            f"leave out what blocks cannot draw ({key})."
        )
        notes.append(Note(text, "warning"))
    return notes

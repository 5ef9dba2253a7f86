"""Notes on what was found."""

from collections.abc import Iterator
from typing import Any

from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.shared.wording import (
    counted,
    listed,
    mass_unit,
    misfit_text,
    place_text,
    quantity,
    rounded,
    size_unit,
)
from gravexp.store.records import Note, TrialResult


def findings(solution: Solution, result: TrialResult) -> Iterator[Note]:
    if solution.ensemble:
        yield _ensemble(solution, result)
        yield _guarantees(solution, result)
    if "intervals" in result.tables:
        yield from _intervals(solution, result.tables["intervals"])
        yield from _drilling(solution, result.tables["drilling"])
    if "mass_bounds" in result.tables:
        yield _mass_bounds(solution, result.tables["mass_bounds"])


def _ensemble(solution: Solution, result: TrialResult) -> Note:
    fits = [
        misfit_text(result.metrics[name], unit, "rms")
        for name, unit in (("gravity_misfit", "mGal"), ("magnetic_misfit", "nT"))
        if name in result.metrics
    ]
    found = "There are exactly" if solution.ensemble.complete else "Found"
    against_truth = (
        f", and its IoU with the truth is {result.metrics['iou']:.2f}" if solution.truth else ""
    )
    return Note(
        f"{found} {counted(len(solution.ensemble), 'admissible support')}. The most typical one "
        f"(Laplace's pick) fits to {listed(fits)}{against_truth}."
    )


def _guarantees(solution: Solution, result: TrialResult) -> Note:
    unit = size_unit(len(solution.problem.shape))
    envelope, core = (result.metrics[f"{name}_size"] for name in ("envelope", "core"))
    caveat = (
        "Both are exact."
        if solution.ensemble.complete
        else "Both are estimates from the supports found: D1 may be larger, and D2 smaller."
    )
    return Note(
        f"Together they cover {quantity([envelope], unit)} (the envelope, D1), and all share "
        f"{quantity([core], unit) if core else 'no cell'} (the core, D2). {caveat}"
    )


def _intervals(solution: Solution, table: list[dict[str, Any]]) -> Iterator[Note]:
    settings = solution.scene.settings
    labels = {
        "top_depth": "depth to top",
        "centre_depth": "depth to centre",
        "size": "section" if len(solution.problem.shape) == 2 else "volume",
        "mass": "excess mass",
        "contrast": "contrast",
    }
    height = rounded(solution.scene.space.grid.spacing[-1])
    chance = (
        f"{settings.appraisal.interval:.0%} probability and to the nearest cell ({height} m high)"
    )
    for number, name in enumerate(settings.body_names, 1):
        parts = [
            f"{labels[row['quantity']]} {quantity([row['low'], row['high']], row['unit'])}"
            for row in table
            if row["body"] == number and row["quantity"] in labels
        ]
        whose = f"Body {name}, with" if len(settings.sought) > 1 else "With"
        yield Note(f"{whose} {chance}: {'; '.join(parts)}.")


def _drilling(solution: Solution, plan: list[dict[str, Any]]) -> Iterator[Note]:
    wanted = solution.scene.settings.appraisal
    if not plan:
        if wanted.holes and wanted.hole_depth:
            yield Note(f"No hole of {wanted.hole_depth:g} m would reach a body.", "warning")
        return
    first, rest = plan[0], plan[1:]
    text = (
        f"Drill first at {_place(first)}, to at most {rounded(first['depth'])} m: the chance of a "
        f"hit is {_chance(first['probability'])}, expected {rounded(first['expected_top'])} m down."
    )
    if rest:
        text += (
            f" If it misses, try {_place(rest[0])}; the plan's {len(plan)} holes reach "
            f"{_chance(plan[-1]['cumulative'])}."
        )
    yield Note(text)


def _place(hole: dict[str, Any]) -> str:
    text = place_text(hole[axis] for axis in "xy" if hole[axis] is not None)
    if "longitude" in hole:
        return f"{text} (longitude {hole['longitude']:.6f}°, latitude {hole['latitude']:.6f}°)"
    if "easting" in hole:
        return f"{text} (easting {hole['easting']:.1f} m, northing {hole['northing']:.1f} m)"
    return text


def _chance(probability: float) -> str:
    """A finite sample never proves certainty."""
    return "over 99%" if probability > 0.99 else f"{probability:.0%}"


def _mass_bounds(solution: Solution, table: list[dict[str, Any]]) -> Note:
    if not table:
        return Note(
            "No distribution of density within mass_bounds.density fits the data, whatever its "
            "shape. Widen those bounds, the grid or the tolerance.",
            "warning",
        )
    unit = mass_unit(len(solution.problem.shape))
    parts = [
        f"{quantity([row['least'], row['greatest']], unit)} in "
        + ("the grid" if row["region"] == "grid" else f"region {row['region']}")
        for row in table
    ]
    return Note(f"Whatever the shape, the excess mass is {listed(parts)}.")

"""Notes on what was found."""

from collections.abc import Iterator
from typing import Any

from gravexp.bodies.ensemble import Ensemble
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.findings.notes.amounts import unit_for
from gravexp.methods.shared.wording import (
    counted,
    listed,
    mass_unit,
    misfit_text,
    rounded,
    size_unit,
)
from gravexp.store.records import Note, TrialResult


def answers(solution: Solution, result: TrialResult) -> Iterator[Note]:
    """How deep and how large each body is. One model, from another solver, has no intervals."""
    if "intervals" in result.tables:
        yield from _intervals(solution, result.tables["intervals"])


def findings(solution: Solution, result: TrialResult) -> Iterator[Note]:
    if solution.ensemble:
        yield _ensemble(solution, result)
        if _is_one_model(solution.ensemble):
            yield Note("One model says nothing of what else would fit, so read no chance into it.")
        else:
            yield _guarantees(solution, result)
    if "mass_bounds" in result.tables:
        yield _mass_bounds(result.tables["mass_bounds"], len(solution.problem.shape))


def _is_one_model(ensemble: Ensemble) -> bool:
    """Enumeration, or chains that agree, can show that one support is all there is."""
    is_settled = ensemble.complete or (ensemble.convergence and ensemble.convergence.converged)
    return len(ensemble) == 1 and not is_settled


def _ensemble(solution: Solution, result: TrialResult) -> Note:
    sensors = solution.scene.observations.forward.sensors
    fits = [
        misfit_text(result.metrics[f"{sensor.name}_misfit"], sensor.unit, "rms")
        + f" in G{sensor.gradient}" * bool(sensor.gradient)
        for sensor in sensors
    ]
    found = "There are exactly" if solution.ensemble.complete else "Found"
    against_truth = (
        f", and its IoU with the truth is {result.metrics['iou']:.2f}" if solution.truth else ""
    )
    noun = "admissible support" if result.metrics["admissible"] == 1 else "support"
    return Note(
        f"{found} {counted(len(solution.ensemble), noun)}. The most typical one "
        f"(Laplace's pick) fits to {listed(fits)}{against_truth}."
    )


def _guarantees(solution: Solution, result: TrialResult) -> Note:
    envelope, core = (result.metrics[f"{name}_size"] for name in ("envelope", "core"))
    unit = unit_for([envelope], size_unit(len(solution.problem.shape)))
    caveat = (
        "Both are exact."
        if solution.ensemble.complete
        else "Both are estimates from the supports found: D1 may be larger, and D2 smaller."
    )
    return Note(
        f"Together they cover {unit.text(envelope)} (the envelope, D1), and all share "
        f"{unit.text(core) if core else 'no cell'} (the core, D2). {caveat}"
    )


def _intervals(solution: Solution, table: list[dict[str, Any]]) -> Iterator[Note]:
    settings = solution.scene.settings
    labels = {
        "top_depth": "depth to top",
        "centre_depth": "depth to centre",
        "size": "section" if len(solution.problem.shape) == 2 else "volume",
        "mass": "excess mass",
        "contrast": "contrast",
        "inclination": "inclination",
        "declination": "declination",
    }
    height = rounded(solution.scene.space.grid.spacing[-1])
    chance = (
        f"{settings.appraisal.interval:.0%} probability and to the nearest cell ({height} m high)"
    )
    for number, name in enumerate(settings.body_names, 1):
        rows = [row for row in table if row["body"] == number and row["quantity"] in labels]
        parts = [_range(labels[row["quantity"]], row, rows) for row in rows]
        whose = f"Body {name}, with" if len(settings.sought) > 1 else "With"
        basis = "one model" if _is_one_model(solution.ensemble) else chance
        yield Note(f"{whose} {basis}: {'; '.join(parts)}.")


def _range(label: str, row: dict[str, Any], sentence: list[dict[str, Any]]) -> str:
    """In a unit that it shares with the like quantities of its sentence."""
    alike = [each for each in sentence if each["unit"] == row["unit"]]
    unit = unit_for([each[end] for each in alike for end in ("low", "high")], row["unit"])
    if row["quantity"] == "mass" and row["high"] < 0:
        return f"missing mass {unit.text(-row['high'], -row['low'])}"
    return f"{label} {unit.text(row['low'], row['high'])}"


def _mass_bounds(table: list[dict[str, Any]], axes: int) -> Note:
    if not table:
        return Note(
            "No distribution of density within mass_bounds.density fits the data, whatever its "
            "shape. Widen those bounds, the grid or the tolerance.",
            "warning",
        )
    unit = unit_for([row[end] for row in table for end in ("least", "greatest")], mass_unit(axes))
    parts = [
        f"{unit.text(row['least'], row['greatest'])} in "
        + ("the grid" if row["region"] == "grid" else f"region {row['region']}")
        for row in table
    ]
    return Note(f"Whatever the shape, the excess mass is {listed(parts)}.")

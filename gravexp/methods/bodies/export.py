"""Exports of a trial of cell bodies; `findings/result.py` lists what such a trial stores."""

from dataclasses import replace
from functools import partial

import numpy as np

from gravexp.arrays import Bytes, Floats
from gravexp.experiment.exporting import only_row, placement_of, station_points, tables_product
from gravexp.experiment.true_metres import back_in_true_metres
from gravexp.formats.output.npz import Archive, RowWise
from gravexp.formats.output.position import placement_items
from gravexp.formats.output.product import Field, Lattice, Points, Product
from gravexp.physics.grid import Grid
from gravexp.store.records import Row, SupportRows, TrialResult

_CELL_FIELDS = {
    "localization": "probability that the cell belongs to a body",
    "envelope": "1 if some admissible body holds the cell",
    "core": "1 if every admissible body holds the cell",
    "detection": "probability that a hole down to the cell has met a body",
    "preference": "rank of the cell in order of preference",
    "closest": "body number in the best fit, which is not admissible",
    "truth": "body number in the true model",
}
_UNITS = {"density": "g cm-3", "susceptibility": "1", "magnetisation": "A m-1"}
_MAP_FIELDS = {
    "hit_probability": ("1", "probability that a vertical hole meets a body"),
    "top_depth": ("m", "median depth to the body, where there is one"),
    "ground": ("m", "elevation of the ground"),
}


def ensemble_arrays(result: TrialResult) -> Archive:
    """The ensemble, in the layout that docs/formats.md gives."""
    result = back_in_true_metres(result)
    arrays, grid = result.arrays, Grid.from_array(result.arrays["grid"])
    basis = arrays["background_basis"]
    supports = result.supports or _no_supports(len(result.tables["bodies"]), len(basis))
    count = len(supports.misfit)
    magnetic = {"magnetic": arrays["magnetic"]} if np.any(arrays.get("magnetic")) else {}
    return {
        "cells": grid.bounds(),
        "stations": arrays["stations"],
        "observed": arrays["observed"],
        "supports": RowWise((count, grid.size), np.uint8, partial(_labels, supports.bits, grid)),
        "weights": supports.weight / (supports.weight.sum() or 1),
        "density": supports.contrast,
        "background": RowWise(
            (count, len(arrays["observed"])), np.float64, lambda i: supports.background[i] @ basis
        ),
        "misfit": supports.misfit,
        "tolerance": result.metrics["tolerance"],
        "localization": arrays.get("localization", np.zeros(grid.size)),
        **{f"pick_{pick.criterion}": pick.candidate for pick in result.picks},
        **magnetic,
        **_gradient_sensors(result),
        **_known_answer(result),
        **placement_items(placement_of(result)),
    }


def bodies_product(result: TrialResult, title: str) -> Product:
    arrays, grid = result.arrays, Grid.from_array(result.arrays["grid"])
    axes = "xyz" if grid.ndim == 3 else "xz"
    edges = {axis: grid.edges(number) for number, axis in enumerate(axes)}
    cells = _cell_fields(result)
    maps = {
        name: Field(arrays[name], *about) for name, about in _MAP_FIELDS.items() if name in arrays
    }
    setup = only_row(result, "setup")
    has_strike = setup.get("strike_from") is not None
    return replace(
        tables_product(result, title),
        cells=Lattice(edges, cells) if cells else None,
        maps=Lattice({axis: edges[axis] for axis in axes[:-1]}, maps) if maps else None,
        stations=_stations(result),
        strike=(setup["strike_from"], setup["strike_to"]) if has_strike else None,
    )


def _gradient_sensors(result: TrialResult) -> Archive:
    sensors = result.tables.get("sensors", [])
    if not any(row["unit"] == "E" for row in sensors):
        return {}
    return {"sensor": result.arrays["sensor"], "sensor_names": [str(r["name"]) for r in sensors]}


def _known_answer(result: TrialResult) -> Archive:
    """With these, another program can invert a synthetic survey, and be scored."""
    if "truth" not in result.arrays:
        return {}
    return {
        "truth": result.arrays["truth"],
        "true_contrast": _true_contrast(result),
        "noise": result.metrics["noise"],
    }


def _true_contrast(result: TrialResult) -> Floats:
    """Each body at the middle of its stated contrast."""
    spans = [
        [body.get(f"{_property_of(body)}_{end}") or body["remanence"] for end in ("low", "high")]
        for body in result.tables["bodies"]
    ]
    return np.r_[0.0, np.array(spans, float).mean(axis=1)][result.arrays["truth"]]


def _property_of(body: Row) -> str:
    """What its contrast is a contrast of."""
    stated = (name for name in _UNITS if body.get(f"{name}_low") is not None)
    return next(stated, "magnetisation")


def _stations(result: TrialResult) -> Points:
    arrays = result.arrays
    units = {str(row["unit"]) for row in result.tables.get("sensors", [])}
    points = station_points(arrays, units or {"nT" if m else "mGal" for m in arrays["magnetic"]})
    unit, noise = points.fields["observed"].unit, result.metrics.get("noise")
    if "truth" not in arrays or not noise or " or " in unit:
        return points
    error = Field(np.full(len(arrays["observed"]), noise), unit, "standard deviation")
    return replace(points, fields=points.fields | {"error": error})


def _no_supports(bodies: int, shapes: int) -> SupportRows:
    bits, none = np.zeros((0, bodies, 0), np.uint8), np.zeros(0)
    return SupportRows(bits, none, none, np.zeros((0, bodies)), np.zeros((0, shapes)))


def _labels(bits: Bytes, grid: Grid, rows: slice) -> Bytes:
    held = np.unpackbits(bits[rows], axis=2, count=grid.size, bitorder="little")
    numbers = np.arange(1, held.shape[1] + 1, dtype=np.uint8)
    return (held * numbers[:, None]).max(axis=1)


def _cell_fields(result: TrialResult) -> dict[str, Field]:
    arrays = result.arrays
    fields = {
        name: Field(arrays[name] * np.uint8(1), "1", about)  # Masks become 0 and 1.
        for name, about in _CELL_FIELDS.items()
        if name in arrays
    }
    for number, values in enumerate(arrays.get("body_localization", ()), start=1):
        about = f"probability that the cell belongs to body {number}"
        fields[f"localization_{number}"] = Field(values, "1", about)
    for pick in result.picks:
        if (name := f"pick_{pick.criterion}") in arrays:
            fields[name] = Field(arrays[name], "1", f"body number in the {pick.criterion} pick")
    if "truth" in arrays:
        unit = _UNITS[_property_of(result.tables["bodies"][0])]
        fields["true_contrast"] = Field(_true_contrast(result), unit, "contrast in the true model")
    return fields | _properties(result)


def _properties(result: TrialResult) -> dict[str, Field]:
    """The contrasts of each cell in the Laplace pick, or else the first pick."""
    picks = sorted(result.picks, key=lambda pick: pick.criterion != "laplace")
    bodies = result.tables["bodies"]
    if not picks or result.supports is None or any(body["varies_with_depth"] for body in bodies):
        return {}
    labels = result.arrays[f"pick_{picks[0].criterion}"]
    contrasts = result.supports.contrast[picks[0].candidate]
    values = {name: np.zeros(len(contrasts) + 1) for name in _UNITS}
    for number, body in enumerate(bodies, start=1):
        for name, of_bodies in values.items():
            of_bodies[number] = body.get(f"{name}_low") or 0
        values[_property_of(body)][number] = contrasts[number - 1]
    about = f"contrast in the {picks[0].criterion} pick"
    fields = {name: Field(values[name][labels], _UNITS[name], f"{name} {about}") for name in _UNITS}
    return {name: field for name, field in fields.items() if field.values.any()}

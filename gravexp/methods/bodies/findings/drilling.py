"""The drilling plan and the holes already drilled, in the form in which they are stored."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from gravexp.appraisal.drilling import Hole, Prices, drilling_plan, expected_cost
from gravexp.appraisal.soundings import sound
from gravexp.arrays import Bytes, Floats, Mask
from gravexp.bodies.ensemble import pack
from gravexp.formats.output.position import map_columns
from gravexp.formats.survey import Placement
from gravexp.methods.bodies.findings.sites import Candidates, candidate_holes
from gravexp.methods.bodies.priors.boreholes import cells_along, collar_of, points_of
from gravexp.methods.bodies.settings.priors import Borehole
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.shared.settings.criteria import AppraisalSettings
from gravexp.methods.shared.wording import listed, place_text, rounded
from gravexp.store.records import Note, Row, TrialResult


def map_detection(bits: Bytes, weights: Floats, space: Space) -> TrialResult:
    """What a vertical hole would meet of packed supports (n, bytes)."""
    soundings = sound(bits, weights, space.grid, space.ground)
    arrays = {
        "detection": soundings.detection(),
        "hit_probability": soundings.hit_probability(),
        "top_depth": soundings.top_depth(),
    }
    return TrialResult(arrays=arrays)


def plan_holes(
    bits: Bytes,
    weights: Floats,
    space: Space,
    terrain: Floats,
    placement: Placement,
    wanted: AppraisalSettings,
    drilled: Sequence[Borehole] = (),
) -> TrialResult:
    """The table `drilling` and its notes, of which where to drill first is part of the `answer`.

    Rock on the line of a hole that has hit is not sought.
    """
    x_azimuth = 90.0 if placement.azimuth is None else placement.azimuth
    candidates, prices = candidate_holes(space, terrain, wanted, x_azimuth), _prices(wanted)
    unknown = bits & pack(~_proven(drilled, space))
    plan = drilling_plan(unknown, weights, space.grid, candidates.sites, wanted.holes, prices)
    rows = [_row(rank, hole, candidates, placement) for rank, hole in enumerate(plan, 1)]
    if not plan:
        return TrialResult(tables={"drilling": []}, notes=list(_out_of_reach(wanted)))
    advice = _where_to_drill(rows)
    notes = [advice]
    if prices:
        rows = [row | {"cost": hole.cost} for row, hole in zip(rows, plan, strict=True)]
        notes.append(_cost_note(plan, wanted))
    return TrialResult(tables={"drilling": rows, "answer": [{"text": advice.text}]}, notes=notes)


def borehole_rows(holes: Sequence[Borehole], space: Space) -> list[Row]:
    """A row for each logged interval, or for each part of it between two downhole surveys."""
    rows: list[Row] = []
    for number, hole in enumerate(holes, 1):
        collar = collar_of(hole, space)
        site: Row = {"name": hole.name or str(number), "x": hole.x, "y": hole.y, "collar": collar}
        for top, bottom in sorted(hole.hit + hole.miss):
            depths = [
                top,
                *(depth for depth, _, _ in hole.bearings if top < depth < bottom),
                bottom,
            ]
            ends = zip(pairwise(depths), pairwise(points_of(hole, collar, depths)), strict=True)
            rows += [
                site
                | _point("top", upper)
                | _point("bottom", lower)
                | {"hit": (top, bottom) in hole.hit, "depth_from": start, "depth_to": end}
                for (start, end), (upper, lower) in ends
            ]
    return rows


def _prices(wanted: AppraisalSettings) -> Prices | None:
    if not (wanted.cost_per_metre or wanted.cost_per_hole or wanted.budget):
        return None
    return Prices(wanted.cost_per_metre or 1.0, wanted.cost_per_hole, wanted.budget or np.inf)


def _proven(holes: Sequence[Borehole], space: Space) -> Mask:
    cells = np.zeros(space.grid.size, bool)
    for hole in holes:
        if hole.hit:
            far = max(hole.hit)[1] + np.dot(space.grid.spacing, space.grid.shape)
            cells[cells_along(hole, space, far)[0]] = True
    return cells


def _point(name: str, point: Floats) -> Row:
    """The elevation under `name`, and the place on the map beside it."""
    x, *y, z = point.tolist()
    return {name: z, f"{name}_x": x, f"{name}_y": y[0] if y else None}


def _row(rank: int, hole: Hole, candidates: Candidates, placement: Placement) -> Row:
    collar = candidates.sites.collars[hole.site]
    x, *y, z = collar.tolist()
    azimuth, dip = candidates.bearings[hole.site].tolist()
    on_map = map_columns(np.array([x]), np.array(y) if y else None, placement)
    return {
        "rank": rank,
        "x": x,
        "y": y[0] if y else None,
        "collar": z,
        "azimuth": azimuth,
        "dip": dip,
        **{name: value for name, value in hole._asdict().items() if name not in ("site", "cost")},
        **_point("bottom", collar + hole.depth * candidates.sites.headings[hole.site]),
        **{name: float(values[0]) for name, values in on_map.items()},
    }


def _out_of_reach(wanted: AppraisalSettings) -> Iterator[Note]:
    limits = {
        f"of {wanted.hole_depth or 0:g} m": wanted.hole_depth,
        "within appraisal.budget": wanted.budget,
        "outside appraisal.keep_out": wanted.keep_out,
    }
    if wanted.holes and (binding := [text for text, limit in limits.items() if limit]):
        yield Note(f"No hole {listed(binding)} would reach a body.", "warning")


def _where_to_drill(plan: list[dict[str, Any]]) -> Note:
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
    return Note(text)


def _cost_note(plan: list[Hole], wanted: AppraisalSettings) -> Note:
    unit = "" if wanted.cost_per_metre or wanted.cost_per_hole else " m of drilling"
    budget = f" of the budget's {wanted.budget:,.0f}" if wanted.budget else ""
    text = f"The plan would cost {sum(hole.cost for hole in plan):,.0f}{budget}{unit}"
    if len(plan) > 1:
        text += f", or {expected_cost(plan):,.0f} on average if the first hit ends it"
    return Note(f"{text}.")


def _place(hole: dict[str, Any]) -> str:
    text = place_text(hole[axis] for axis in "xy" if hole[axis] is not None)
    if "longitude" in hole:
        text += f" (longitude {hole['longitude']:.6f}°, latitude {hole['latitude']:.6f}°)"
    elif "easting" in hole:
        text += f" (easting {hole['easting']:.1f} m, northing {hole['northing']:.1f} m)"
    inclined = f", dipping {hole['dip']:g}° towards azimuth {hole['azimuth']:.0f}°"
    return text + inclined * (hole["dip"] < 90)


def _chance(probability: float) -> str:
    """A finite sample never proves certainty."""
    return "over 99%" if probability > 0.99 else f"{probability:.0%}"

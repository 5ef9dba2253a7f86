"""Choosing whatever the settings leave open of the blocks."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.layout import Layout
from gravexp.errors import InputError
from gravexp.experiment.machine import machine_memory
from gravexp.methods.blocks.settings.blocks import BlockSettings, LayerSettings, PlanSettings
from gravexp.methods.shared.round_sizes import round_size
from gravexp.methods.shared.settings.contrasts import span_of
from gravexp.methods.shared.wording import counted, exact, rounded
from gravexp.physics.grid import Grid
from gravexp.physics.ground import elevation_at

_SPACINGS_PER_COLUMN = {1: 4, 2: 2}
"""By the number of axes: an automatic column stands under about four stations."""
_MOST_COLUMNS = {1: 60, 2: 250}
_THINNEST = 0.05
"""The least depth of a top, in widths of a column."""
_BYTES_PER_PAIR = 16 * 4
"""Of a block and a station: two sensitivities, at a step's two ends, linked and in the baseline."""


def build_layout(
    settings: BlockSettings, stations: list[Floats], terrain: Floats, models: int
) -> Layout:
    """`stations` has the rows x, (y,) z of each survey, and `terrain` those of the ground."""
    joined = np.vstack(stations)
    plan = _plan(settings.grid, joined[:, :-1], max(stations, key=len)[:, :-1])
    _refuse_oversized(plan, settings.blocks.layers, max(map(len, stations)), models)
    ground = _ground(plan, joined, terrain)
    depth_range = _depth_range(settings.blocks, plan)
    bottom = settings.blocks.bottom or (2 * depth_range[1] if plan.ndim == 1 else None)
    floor = None if bottom is None else float(ground.min()) - bottom
    return Layout(
        plan, ground, settings.blocks.layers, depth_range, floor, _open_axes(settings, plan)
    )


def describe_layout(layout: Layout) -> str:
    plan = layout.plan
    ends = "have no bottom"
    if layout.floor is not None:
        ends = f"end {rounded(layout.ground.min() - layout.floor)} m down (blocks.bottom)"
    if layout.open_axes:
        ends += ", and the outermost go on sideways (grid.x and grid.y end them)"
    return (
        f"The blocks are {counted(layout.layers, 'layer')} (blocks.layers) of "
        f"{' × '.join(map(str, plan.shape))} columns, grid.cell={plan.spacing[0]:g} m wide, with "
        f"tops within blocks.depth={exact(layout.depth_range)} m. They {ends}."
    )


def require_within(
    name: str, values: tuple[float, ...] | None, key: str, limits: tuple[float, float]
) -> None:
    """Refuse given values that break the limits in `blocks.<key>`."""
    if values and not limits[0] <= min(values) <= max(values) <= limits[1]:
        raise InputError(
            f"{name} of {exact(values)} lies outside blocks.{key}={exact(limits)}; widen that."
        )


def _open_axes(settings: BlockSettings, plan: Grid) -> tuple[int, ...]:
    """A real contact goes on past its survey, and a fixed jump could not undo a false end to it."""
    least, greatest = span_of(settings.blocks.density)
    if not settings.data.file or least < greatest or settings.background == "none":
        return ()
    limits = (settings.grid.x, settings.grid.y)
    return tuple(axis for axis in range(plan.ndim) if limits[axis] is None)


def _plan(given: PlanSettings, places: Floats, fullest: Floats) -> Grid:
    """Automatic limits reach half a column beyond the stations; given ones grow to fit."""
    if given.y and places.shape[1] == 1:
        raise InputError("grid.y: the survey is a profile, which has no y.")
    spans = [given.x, given.y][: places.shape[1]]
    surveyed = np.column_stack([places.min(axis=0), places.max(axis=0)])
    limits = np.array([span or around for span, around in zip(spans, surveyed, strict=True)])
    if ((limits[:, 1] < surveyed[:, 0]) | (limits[:, 0] > surveyed[:, 1])).any():
        raise InputError(
            f"grid.x, grid.y: the blocks lie away from the stations, which span "
            f"{' by '.join(map(exact, surveyed))} m."
        )
    lengths = np.ptp(limits, axis=1)
    width = given.cell or _width(lengths, fullest)
    automatic = np.array([span is None for span in spans])
    shape = np.ceil(lengths / width - 1e-6).clip(1, 1e9).astype(int) + automatic
    origin = np.where(automatic, limits.mean(axis=1) - shape * width / 2, limits[:, 0])
    return Grid(tuple(origin.tolist()), (width,) * len(shape), tuple(shape.tolist()))


def _width(lengths: Floats, places: Floats) -> float:
    from scipy.spatial import KDTree

    places, axes = np.unique(places, axis=0), len(lengths)
    spacing = np.median(KDTree(places).query(places, k=2)[0][:, 1])
    most = _MOST_COLUMNS[axes]
    finest = max((lengths.prod() / most) ** (1 / axes), lengths.max() / most)
    return round_size(np.clip(_SPACINGS_PER_COLUMN[axes] * spacing, finest, lengths.max() / 2))


def _ground(plan: Grid, stations: Floats, terrain: Floats) -> Floats:
    """On a slope, a column's flat top must not bury a station that stands on it or on its wall."""
    offsets = np.abs(plan.centres()[:, None] - stations[:, :-1])
    over = (offsets <= 0.501 * np.array(plan.spacing)).all(axis=2)
    lowest = np.where(over, stations[:, -1], np.inf).min(axis=1)
    return np.minimum(elevation_at(plan.centres(), terrain), lowest)


def _depth_range(given: LayerSettings, plan: Grid) -> tuple[float, float]:
    if given.depth:
        return given.depth
    width = plan.spacing[0]
    greatest = max(max(plan.shape) / 4, given.layers + 1) * width
    if given.bottom:
        greatest = 0.95 * given.bottom
    return min(_THINNEST * width, greatest / (4 * given.layers)), greatest


def _refuse_oversized(plan: Grid, layers: int, stations: int, models: int) -> None:
    needed, available = (
        _BYTES_PER_PAIR * plan.size * layers * stations * (models + 1),
        machine_memory(),
    )
    if needed > available:
        width = round_size(plan.spacing[0] * (1.2 * needed / available) ** (1 / plan.ndim), up=True)
        raise InputError(
            f"{counted(models, 'model')} of {plan.size * layers:,} blocks under {stations:,} "
            f"stations need about {rounded(needed / 1e9, 2)} GB of memory, and this machine has "
            f"{rounded(available / 1e9, 2)} GB. grid.cell={width:g} would fit; or thin the "
            "stations with data.thin."
        )

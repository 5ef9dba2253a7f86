"""What is known of a surface's depth: the ground above it, wells, its level, and where it ends."""

import numpy as np
from scipy import sparse

from gravexp.arrays import Floats, Ints
from gravexp.errors import InputError
from gravexp.methods.surfaces.settings.surface import Prior
from gravexp.methods.surfaces.settings.wells import Well
from gravexp.surfaces.columns import Columns
from gravexp.surfaces.fuzzy import height
from gravexp.surfaces.fuzzy_text import parse_prior
from gravexp.surfaces.relief.mesh import ReliefMesh
from gravexp.surfaces.relief.springs import Springs

_LEVELS = 6
_RIM = 0.1
"""As a share of the survey's length, on each side."""
_STRETCHES = {1: 2, 2: 40}
"""How many places the rim counts as: the ends of a profile, or ten along each side of a map."""
_RIM_GIVE = 0.12
"""The least share of the fill that seems to lie at the rim by which the pull there yields."""
_WELL_MARGIN = 0.02
"""How far outside the survey a well may lie, as a share of its length."""


def within_table(mesh: ReliefMesh, offsets: Floats, deepest: float, give: float) -> Springs:
    """No node rises far above the ground, where it would be cut off, or sinks below `deepest`."""
    ground = -mesh.to_nodes(offsets)
    return Springs.between(sparse.eye_array(mesh.size), ground, ground + deepest, give)


def well_columns(key: str, wells: tuple[Well, ...], columns: Columns) -> Ints:
    """The column that each well is drilled in."""
    window = columns.window
    margin = _WELL_MARGIN * np.ptp(window, axis=1).max()
    for index, well in enumerate(wells):
        if len(well.position) != len(window):
            remedy = "a profile, so give x alone" if well.y is not None else "a map, so give y too"
            raise InputError(f"{key}.wells.{index}: the survey is {remedy}.")
        if np.abs(well.position - np.clip(well.position, *window.T)).max() > margin:
            spans = ", ".join(
                f"{a}=[{s[0]:.0f},{s[1]:.0f}]" for a, s in zip("xy", window, strict=False)
            )
            raise InputError(f"{key}.wells.{index} lies outside the survey, which spans {spans} m.")
    places = np.reshape([well.position for well in wells], (-1, len(window)))
    return columns.holding(np.clip(places, *window.T))


def at_wells(mesh: ReliefMesh, offsets: Floats, wells: tuple[Well, ...], columns: Ints) -> Springs:
    low = np.array([well.drilled or -np.inf for well in wells])  # an outcrop is cut off at 0
    high = np.array([np.inf if well.depth is None else well.depth for well in wells])
    give = np.array([well.deviation for well in wells])
    return Springs.between(mesh.at(columns), low - offsets[columns], high - offsets[columns], give)


def levels_within(key: str, level: Prior) -> Floats:
    """Evenly spaced depths that a fuzzy prior grades at least a third as high as its best."""
    if not isinstance(level, str):
        return np.array([level])
    prior = parse_prior(level)
    cut = np.array(prior.cut(height(prior) / 3) if height(prior) else [[-np.inf, np.inf]])
    if not np.isfinite(cut).all():
        raise InputError(f"{key}.level: give a prior of finite range, as triangle(800,1200,1500).")
    lengths = np.diff(cut).ravel()
    along = (np.arange(_LEVELS) + 0.25) / (_LEVELS - 0.5) * lengths.sum()
    part = np.searchsorted(lengths.cumsum(), along)
    return cut[part, 1] - (lengths.cumsum()[part] - along)


def at_level(mesh: ReliefMesh, level: float, give: float) -> Springs:
    """The mean of the nodes under the survey's rim."""
    mean = sparse.csr_array(mesh.at(_rim(mesh.columns)).mean(axis=0)[None])
    return Springs.between(mean, level, level, give)


def thinning_out(mesh: ReliefMesh, fill: Floats, give: float) -> Springs:
    """A basin ends where the anomaly is weakest, and is likely to end at the survey's rim.

    Without that, an even fill looks like a background, and an uneven one like the host rock.
    `fill` is a first guess at the depth in each column. The more it shows at the rim, the weaker
    the pull there, so that a basin may still run off the survey.
    """
    columns, excess = mesh.columns, fill - fill[mesh.columns.inside].min()
    rim, stretches = _rim(columns), _STRETCHES[len(columns.window)]
    gives = np.hypot(give, (_RIM_GIVE + excess[rim] / excess.max()) * excess[rim]) * np.sqrt(
        len(rim) / stretches
    )
    weakest = np.where(columns.inside, fill, np.inf).argmin()
    return Springs.between(mesh.at(np.append(rim, weakest)), -np.inf, 0, np.append(gives, give))


def _rim(columns: Columns) -> Ints:
    low, high = columns.window.T
    margin = _RIM * (high - low)
    is_inner = ((columns.centres > low + margin) & (columns.centres < high - margin)).all(axis=1)
    return np.flatnonzero(columns.inside & ~is_inner)

"""All that is settled before a relief is sampled. Bad input is refused here."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gravexp.appraisal.decision import criterion_names
from gravexp.arrays import Floats, Ints
from gravexp.formats.survey import Survey
from gravexp.methods.surfaces.flanks import find_tilt
from gravexp.methods.surfaces.noise import Errors, refuse_empty_tolerance, stated_errors
from gravexp.methods.surfaces.regional import choose_background, less_rim, slab_relief
from gravexp.methods.surfaces.relief import limits
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.site import Site, build_surface, kind_notes
from gravexp.store.records import Note
from gravexp.surfaces.bumps.guesses import level_prior
from gravexp.surfaces.bumps.model import Surface
from gravexp.surfaces.fading import slab_thickness
from gravexp.surfaces.relief.mesh import ReliefMesh
from gravexp.surfaces.relief.springs import Springs

_GIVE = 0.01
"""How far a limit yields, as a share of the relief that a slab would need."""
_HEADROOM = 0.12
"""The same above the ground, where a surface is cut off. The more room, the likelier an outcrop."""
_REACH = 8.0
"""How many times that relief a surface may sink below its level."""


@dataclass(frozen=True)
class Posed:
    """A node holds a basin's depth below the ground, or a contact's below the datum."""

    surface: Surface
    mesh: ReliefMesh
    offsets: Floats
    """For each column: its depth below the ground, less what the nodes give."""
    level: float
    """The value of the nodes at which there is no anomaly."""
    relief: Floats
    """How far each node is expected to stand out."""
    deepest: float
    cases: list[tuple[Springs, Floats]]
    """Limits, and nodes to start from: one case, or one for each level that the prior allows."""
    well_columns: Ints
    background: str
    errors: Errors
    notes: list[Note]


def pose(settings: ContactParetoSettings, site: Site) -> Posed:
    [(key, given)], survey, terrain = settings.sought.items(), site.survey, site.terrain
    criterion_names(settings.criteria.names)
    background, remarks = choose_background(settings, survey)
    errors = stated_errors(settings, survey)
    refuse_empty_tolerance(settings, errors)
    surface, mesh = build_surface(key, settings, np.empty((0, 1))), ReliefMesh.on(terrain.columns)
    is_basin = surface.kind == "basin"
    offsets = np.zeros_like(terrain.ground) if is_basin else terrain.ground - terrain.datum
    drilled = limits.well_columns(key, given.wells, terrain.columns)
    rise = _under_columns(slab_relief(key, surface, survey, background, alone=True), site)
    relief = max(float(np.ptp(rise)), float(np.abs(rise).max()), 1.0)
    give = _GIVE * relief
    levels, anchors = _levels(settings, site, surface, background, mesh, give)
    met = [(well.depth, at) for well, at in zip(given.wells, drilled, strict=True)]
    if not len(levels):
        levels = np.mean([[d - offsets[at] + rise[at]] for d, at in met if d is not None], axis=0)
    deepest = 1.5 * max([*levels, *(well.drilled for well in given.wells)])
    deepest += _REACH * relief + float(np.abs(offsets).max())
    known = [
        limits.at_wells(mesh, offsets, given.wells, drilled),
        limits.within_table(mesh, offsets, deepest, _HEADROOM * relief),
    ]
    cases = [
        (Springs.joined([*known, *anchor]), mesh.to_nodes(np.maximum(level - rise, -offsets)))
        for level, anchor in zip(levels, anchors, strict=True)
    ]
    return Posed(
        surface=surface,
        mesh=mesh,
        offsets=offsets,
        level=0.0 if is_basin else float(levels.mean()),
        relief=mesh.to_nodes(-rise).clip(1.0) if is_basin else np.full(mesh.size, relief),
        deepest=deepest,
        cases=cases,
        well_columns=drilled,
        background=background,
        errors=errors,
        notes=[*site.notes, *map(Note, kind_notes(key, given, surface)), *remarks],
    )


def _levels(
    settings: ContactParetoSettings,
    site: Site,
    surface: Surface,
    background: str,
    mesh: ReliefMesh,
    give: float,
) -> tuple[Floats, list[list[Springs]]]:
    """The depths of the surface's rim to try, and what holds it at each; none if wells decide.

    Gravity barely fixes that depth, and what it seems to say comes from the prior on roughness.
    So each level that is believed possible gets a chain of its own.
    """
    [(key, given)] = settings.sought.items()
    is_drilled = any(well.depth is not None for well in given.wells)
    if given.level is None and surface.kind == "basin":
        if settings.background == "none":
            return np.zeros(1), [[]]
        fill = _first_fill(site.survey, surface, background, bool(settings.background))
        ends = limits.thinning_out(
            mesh, _under_columns(fill, site), 10 * give if is_drilled else give
        )
        return np.zeros(1), [[ends]]
    if given.level is None and is_drilled:
        return np.empty(0), [[]]
    stated = level_prior(mesh.columns.window) if given.level is None else given.level
    levels = limits.levels_within(key, stated)
    if is_drilled and len(levels) > 1:  # the wells choose among them
        return levels.mean(keepdims=True), [[limits.at_level(mesh, levels.mean(), levels.std())]]
    return levels, [[limits.at_level(mesh, level, give)] for level in levels]


def _under_columns(values: Floats, site: Site) -> Floats:
    """A value of the stations, averaged over the few nearest to each column."""
    places = site.survey.stations[:, :-1]
    count = min(4 * places.shape[1], len(places))
    distances, nearest = KDTree(places).query(site.terrain.columns.centres, count)
    weights = np.exp(-2 * (distances / (distances[:, -1:] + 1e-9)) ** 2)
    return (weights * values[nearest]).sum(axis=1) / weights.sum(axis=1)


def _first_fill(survey: Survey, surface: Surface, background: str, is_stated: bool) -> Floats:
    """The slab under each station, less a slope only if that is surely the background's."""
    tilt = find_tilt(survey.stations, survey.values * np.sign(surface.density))
    is_regional = background == "linear" and (is_stated or bool(tilt and tilt.is_regional))
    anomaly = less_rim(survey, background) if is_regional else survey.values
    return slab_thickness(anomaly, surface.density)

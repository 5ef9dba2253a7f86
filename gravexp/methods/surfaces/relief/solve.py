"""From a posed surface to its posterior, and from the chains to depths and fields."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from gravexp.arrays import Floats
from gravexp.bodies.diagnostics import effective_samples, split_r_hat
from gravexp.methods.surfaces.noise import LEAST_LEVEL
from gravexp.methods.surfaces.regional import less_rim
from gravexp.methods.surfaces.relief.posing import Posed
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.site import Site
from gravexp.physics.background import background_shapes
from gravexp.physics.host import HostModes, host_modes
from gravexp.surfaces.attraction import column_fields, total_field
from gravexp.surfaces.relief.fields import tabulate
from gravexp.surfaces.relief.ground import Ground
from gravexp.surfaces.relief.posterior import Posterior
from gravexp.surfaces.relief.roughness import BASIN, CONTACT, Roughness
from gravexp.surfaces.relief.sampler import sample_relief

_CHAINS, _SWEEPS = {1: 4, 2: 2}, {1: 300, 2: 120}
"""Under a profile and under a map."""
_MOST_MODES = 400
"""The smoothest of the data, which alone are fitted. The mesh can draw little that is finer."""
_BAND_DRAWS = 400


@dataclass(frozen=True)
class Reliefs:
    """n draws, evenly spaced along the chains, and what each makes of the m data, in mGal."""

    nodes: Floats
    depths: Floats
    """(n, 1, columns of the window)"""
    well_depths: Floats
    """(n, wells)"""
    residuals: Floats
    """(n, m): what is left for noise."""
    hosts: Floats
    """(n, m): the mean field of the host, given the draw."""
    regionals: Floats
    """(n, m): the fitted background."""
    peak: float
    """The range of the anomaly."""
    noise: float
    """Its level: as stated, or as inferred."""
    roughness: float
    r_hat: float
    effective_draws: float
    forward_runs: int


def draw_reliefs(
    settings: ContactParetoSettings,
    site: Site,
    posed: Posed,
    rng: np.random.Generator,
    threads: int,
) -> Reliefs:
    survey, mesh = site.survey, posed.mesh
    shapes = background_shapes(survey.stations, free_background(posed))
    clearance = settings.topography.clearance
    modes = host_modes(survey.stations, shapes, posed.errors.noise, clearance=clearance)
    ground = _ground(settings, site, posed, modes)
    posterior = _posterior(site, posed, modes.analysis[:_MOST_MODES], ground)
    usual, sweeps = _CHAINS[len(mesh.shape)], _SWEEPS[len(mesh.shape)]
    cases = posed.cases * (usual if len(posed.cases) == 1 else 1)
    chains, sweeps = len(cases), settings.band.sweeps or max(sweeps * usual // len(cases), 60)
    starts = [(replace(posterior, limits=limits), nodes) for limits, nodes in cases]
    draws = sample_relief(starts, rng, sweeps, threads)

    count = min(max(_BAND_DRAWS, settings.band.draws), chains * sweeps)
    rows = np.linspace(0, chains * sweeps - 1, count).round().astype(int)
    nodes, parameters = (np.concatenate(each)[rows] for each in (draws.nodes, draws.parameters))
    depths = np.maximum(nodes @ mesh.at(np.arange(len(posed.offsets))).T + posed.offsets, 0)
    unexplained = survey.values - np.array([surface_field(site, posed, each) for each in depths])
    left = unexplained @ modes.analysis.T
    is_stated = posed.errors.source in ("given", "tolerance")
    noise = np.sqrt(ground.noise**2 + np.array([ground.scatter(p[1:]) for p in parameters]) ** 2)
    if is_stated:
        noise[:] = ground.noise  # and any scatter beyond it is the host's
    shares = noise[:, None] ** 2 / np.array([ground.variances(p[1:]) for p in parameters])
    by_chain = depths[: count // chains * chains, mesh.columns.inside]
    by_chain = by_chain.reshape(chains, count // chains, -1)
    if len(posed.cases) > 1:  # chains at different levels are meant to differ
        by_chain = by_chain - by_chain.mean(axis=1, keepdims=True)
    return Reliefs(
        nodes,
        depths[:, None, mesh.columns.inside],
        depths[:, posed.well_columns],
        (left * shares) @ modes.synthesis,
        (left * (1 - shares)) @ modes.synthesis,
        unexplained - left @ modes.synthesis if len(shapes) else np.zeros_like(unexplained),
        ground.peak,
        float(np.median(noise)),
        float(np.median([posterior.roughness.scale(each) for each in parameters[:, 0]])),
        *_convergence(by_chain),
        draws.forward_runs,
    )


def free_background(posed: Posed) -> str:
    """A contact's level is free, and shifts its anomaly as a constant background does."""
    is_level_free = posed.surface.kind == "contact" and posed.background == "none"
    return "constant" if is_level_free else posed.background


def surface_field(site: Site, posed: Posed, depths: Floats) -> Floats:
    """The anomaly of a surface at these depths in every column, summed with no table."""
    plane = np.maximum(posed.level + posed.offsets, 0)
    return total_field(site.survey.stations, *_layer(site, posed, plane, depths))


def _layer(site: Site, posed: Posed, top: Floats, bottom: Floats) -> tuple[Floats, Floats, Floats]:
    """Bounds, faces and jumps of the change as the surface sinks from one depth to another."""
    surface = posed.surface
    depths, jumps = surface.law.steps(top, bottom)
    contrast = surface.density if surface.kind == "basin" else -surface.density
    return posed.mesh.columns.bounds, site.terrain.ground[:, None] - depths, contrast * jumps


def _ground(settings: ContactParetoSettings, site: Site, posed: Posed, modes: HostModes) -> Ground:
    peak = float(np.ptp(less_rim(site.survey, posed.background)))
    stated = posed.errors.level * (settings.noise.inflation or 1.0)
    noise = max(stated, LEAST_LEVEL * peak)
    may_scatter = settings.has_host or posed.errors.source in ("file", "best_fit")
    return Ground(modes.layers, noise, max(peak, noise), settings.has_host, may_scatter)


def _posterior(site: Site, posed: Posed, analysis: Floats, ground: Ground) -> Posterior:
    mesh, offsets = posed.mesh, posed.offsets
    shifts = offsets - offsets[mesh.leaders][mesh.groups]
    members = sparse.csr_array((np.ones(len(offsets)), (mesh.groups, np.arange(len(offsets)))))

    def layer_fields(top: float, bottom: float) -> Floats:
        faces = (np.maximum(depth + shifts, 0) for depth in (top, bottom))
        return (
            members @ column_fields(site.survey.stations, *_layer(site, posed, *faces)) @ analysis.T
        )

    width = mesh.columns.window_measure ** (1 / len(mesh.shape))
    table = tabulate(layer_fields, width / 2, posed.deepest)
    data = site.survey.values - surface_field(site, posed, np.maximum(shifts, 0))
    texture = BASIN if posed.surface.kind == "basin" else CONTACT
    return Posterior(
        table,
        mesh.blend,
        offsets[mesh.leaders],
        analysis @ data,
        Roughness.on(mesh.shape, posed.relief, texture),
        posed.cases[0][0],
        replace(ground, layers=ground.layers[:, : len(analysis)]),
    )


def _convergence(depths: Floats) -> tuple[float, float]:
    """R-hat and the effective draws that nine in ten of the open columns do better than."""
    spread = depths.std(axis=(0, 1))
    open_depths = depths[:, :, spread >= 0.3 * spread.max()]
    r_hat, effective = split_r_hat(open_depths), effective_samples(open_depths)
    return float(np.quantile(r_hat, 0.9)), float(np.quantile(effective, 0.1))

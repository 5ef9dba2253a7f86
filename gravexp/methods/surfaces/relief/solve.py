"""From a posed surface to its posterior, and from the chains to depths and fields."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from gravexp.arrays import Floats
from gravexp.bodies.diagnostics import effective_samples, split_r_hat
from gravexp.methods.surfaces.noise import LEAST_LEVEL, Source
from gravexp.methods.surfaces.regional import less_rim
from gravexp.methods.surfaces.relief.posing import Posed
from gravexp.methods.surfaces.settings.method import BandSettings, ContactParetoSettings
from gravexp.methods.surfaces.site import Site
from gravexp.physics.background import background_shapes
from gravexp.physics.host import HostModes, host_modes
from gravexp.surfaces.attraction import column_fields, total_field
from gravexp.surfaces.relief.fields import tabulate
from gravexp.surfaces.relief.ground import Ground
from gravexp.surfaces.relief.posterior import Posterior
from gravexp.surfaces.relief.roughness import BASIN, CONTACT, Roughness
from gravexp.surfaces.relief.sampler import Draws, sample_relief

_CHAINS, _SWEEPS = {1: 4, 2: 2}, {1: 300, 2: 120}
"""Under a profile and under a map."""
_MOST_MODES = 400
"""The smoothest of the data, which alone are fitted. The mesh can draw little that is finer."""
_BAND_DRAWS, _FEWEST_SWEEPS = 400, 60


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
    shapes = background_shapes(survey.stations, _free_background(posed))
    clearance = settings.topography.clearance
    modes = host_modes(survey.stations, shapes, posed.errors.noise, clearance=clearance)
    ground = _ground(settings, site, posed, modes)
    posterior = _posterior(site, posed, modes.analysis[:_MOST_MODES], ground)
    draws = _run_chains(posterior, posed, settings.band, rng, threads)

    nodes, parameters = np.concatenate(draws.nodes), np.concatenate(draws.parameters)
    depths = np.maximum(nodes @ mesh.at(np.arange(len(posed.offsets))).T + posed.offsets, 0)
    unexplained = survey.values - np.array([_surface_field(site, posed, each) for each in depths])
    left = unexplained @ modes.analysis.T
    noise, shares = _noise_shares(ground, parameters[:, 1:], posed.errors.source)
    by_chain = depths[:, mesh.columns.inside].reshape(*draws.nodes.shape[:2], -1)
    r_hat, effective = _convergence(by_chain, at_own_levels=len(posed.cases) > 1)
    return Reliefs(
        nodes=nodes,
        depths=depths[:, None, mesh.columns.inside],
        well_depths=depths[:, posed.well_columns],
        residuals=(left * shares) @ modes.synthesis,
        hosts=(left * (1 - shares)) @ modes.synthesis,
        regionals=(unexplained - left @ modes.synthesis) * bool(len(shapes)),
        peak=ground.peak,
        noise=noise,
        roughness=posterior.roughness.scale(float(np.median(parameters[:, 0]))),
        r_hat=r_hat,
        effective_draws=effective,
        forward_runs=draws.forward_runs,
    )


def _run_chains(
    posterior: Posterior, posed: Posed, band: BandSettings, rng: np.random.Generator, threads: int
) -> Draws:
    """Thinned to as many draws as the band needs."""
    chains, sweeps = _CHAINS[len(posed.mesh.shape)], _SWEEPS[len(posed.mesh.shape)]
    cases = posed.cases * (chains if len(posed.cases) == 1 else 1)
    sweeps = band.sweeps or max(sweeps * chains // len(cases), _FEWEST_SWEEPS)
    starts = [(replace(posterior, limits=limits), nodes) for limits, nodes in cases]
    draws = sample_relief(starts, rng, sweeps, threads)
    each = min(math.ceil(max(_BAND_DRAWS, band.draws) / len(cases)), sweeps)
    kept = np.linspace(0, sweeps - 1, each).round().astype(int)
    return replace(draws, nodes=draws.nodes[:, kept], parameters=draws.parameters[:, kept])


def _noise_shares(ground: Ground, parameters: Floats, source: Source) -> tuple[float, Floats]:
    """The noise level, and for each draw the share of each mode that is noise and not host.

    Scatter beyond a level that the user stated counts as the host's.
    """
    is_inferred = source in ("file", "best_fit")
    levels = np.hypot(ground.noise, [is_inferred * ground.scatter(each) for each in parameters])
    variances = np.array([ground.variances(each) for each in parameters])
    return float(np.median(levels)), levels[:, None] ** 2 / variances


def _free_background(posed: Posed) -> str:
    """A contact's level is free, and shifts its anomaly as a constant background does."""
    is_level_free = posed.surface.kind == "contact" and posed.background == "none"
    return "constant" if is_level_free else posed.background


def _surface_field(site: Site, posed: Posed, depths: Floats) -> Floats:
    """The anomaly of a surface at these depths in every column, summed with no table."""
    plane = np.maximum(posed.level + posed.offsets, 0)
    return total_field(site.survey.stations, *_layer(site, posed, plane, depths))


def _layer(site: Site, posed: Posed, top: Floats, bottom: Floats) -> tuple[Floats, Floats, Floats]:
    """Bounds, faces and jumps of the change as the surface sinks from one depth to another."""
    surface, ground = posed.surface, site.terrain.ground
    faces, jumps = surface.law.steps(ground, ground - top, ground - bottom)
    contrast = surface.density if surface.kind == "basin" else -surface.density
    return posed.mesh.columns.bounds, faces, contrast * jumps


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
    data = site.survey.values - _surface_field(site, posed, np.maximum(shifts, 0))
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


def _convergence(depths: Floats, *, at_own_levels: bool) -> tuple[float, float]:
    """R-hat and the effective draws that nine in ten of the open columns do better than."""
    if at_own_levels:  # such chains are meant to differ
        depths = depths - depths.mean(axis=1, keepdims=True)
    spread = depths.std(axis=(0, 1))
    open_depths = depths[:, :, spread >= 0.3 * spread.max()]
    r_hat, effective = split_r_hat(open_depths), effective_samples(open_depths)
    return float(np.quantile(r_hat, 0.9)), float(np.quantile(effective, 0.1))

"""Putting the ground, the priors and a stated truth on a grid."""

import numpy as np

from gravexp.arrays import Bytes
from gravexp.errors import InputError
from gravexp.methods.bodies.priors.compiling import Priors, compile_priors
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.space.ground_grid import Space
from gravexp.methods.bodies.space.memory import refuse_oversized
from gravexp.methods.bodies.survey import checks
from gravexp.methods.bodies.survey.materials import materials
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.synthetic import draw_truth
from gravexp.physics.grid import Grid


def furnish(
    grid: Grid, settings: BodiesSettings, observations: Observations
) -> tuple[Space, Priors, Bytes | None]:
    """The grid under its ground, the priors, and any truth of a measured survey; or a refusal."""
    checks.refuse_misplaced_grid(grid, observations)
    _refuse_oversized(settings, observations, grid)
    space = Space.under(observations.terrain, grid)
    checks.refuse_grid_in_air(space)
    priors = compile_priors(settings, space, observations.forward.kept_clear)
    return space, priors, None if settings.is_synthetic else _stated_truth(settings, space, priors)


def _stated_truth(settings: BodiesSettings, space: Space, priors: Priors) -> Bytes | None:
    """A file's answer, if the settings give it, to score the result against."""
    truths = [body.truth for body in settings.sought.values()]
    if any(truth.family for truth in truths):
        raise InputError("body.truth.family: a random truth makes its own data; drop data.file.")
    if not all(truth.is_given for truth in truths):
        return None
    return draw_truth(settings, space, priors, np.random.default_rng(0))


def _refuse_oversized(settings: BodiesSettings, observations: Observations, grid: Grid) -> None:
    """Unequal or correlated errors make the Gaussian likelihood hold each matrix twice."""
    is_correlated = settings.noise.is_correlated
    errors = observations.errors
    is_uneven = errors is not None and not np.allclose(
        errors * observations.forward.weights, errors[0]
    )
    copies = 1 + (settings.solver.chosen_likelihood == "gaussian" and (is_correlated or is_uneven))
    is_joint = len(observations.forward.sensors) > 1
    matrices = len(materials(settings)) * copies + (is_joint and copies == 1)
    stations, limit = len(observations.values), settings.grid.memory
    if settings.models_host:  # which needs no matrix of this grid, and pools a dense survey
        matrices, is_correlated = 0, False
    refuse_oversized(grid, stations, matrices=matrices, covariance=is_correlated, limit=limit)

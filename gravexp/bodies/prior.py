"""Bodies drawn from the prior alone, as truths on which a sampler must be calibrated."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Bytes
from gravexp.bodies.chain import Chain, first_energy
from gravexp.bodies.ensemble import unpack
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.problem import Body, Problem, Tolerance
from gravexp.bodies.search import Search
from gravexp.errors import InputError

_STEPS_PER_CELL = 20_000


def draw_from_prior(
    problem: Problem, rng: np.random.Generator, compactness: float, allows: bool = False
) -> Bytes:
    """The labels of one support, drawn with density exp(allowance − compactness × faces).

    The data are ignored, so each body needs a least `size`: the prior favours the smallest.
    """
    if not all(body.size[0] > 0 for body in problem.bodies):
        raise InputError("A body drawn from the prior needs a least size; give its volume a range.")
    # The only datum is the count of cells, so that growth stops at the least size.
    count = np.array([float(sum(body.size[0] for body in problem.bodies))])
    blind = replace(
        problem,
        fit=prepare_fit(np.ones((problem.cells, 1)), count),
        bodies=tuple(map(_of_unit_contrast, problem.bodies)),
        tolerance=Tolerance(float(problem.cells)),
    )
    search = Search(blind, rng)
    energy = first_energy(search.model, compactness, 0, allows)
    for start in rng.permutation(search.until_admissible(4).admissible):
        chain = Chain(search.model, start, energy, 16, rng)
        chain.warm_up(_STEPS_PER_CELL * search.size // 10)
        chain.run(_STEPS_PER_CELL * search.size)
        if len(chain.draws):
            numbers = np.arange(1, len(start) + 1, dtype=np.uint8)
            return numbers @ unpack(chain.draws[-1], problem.cells)
    raise InputError("No body keeps all the priors; relax them.")


def _of_unit_contrast(body: Body) -> Body:
    contrast = abs(sum(body.contrast)) / 2
    mass = (body.mass[0] / contrast, body.mass[1] / contrast)
    return replace(body, contrast=(1.0, 1.0), kind=0, mass=mass)

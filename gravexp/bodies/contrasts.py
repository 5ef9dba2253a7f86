"""A contrast that is known only within a range, solved as several known contrasts.

Sampling the contrast together with the shape would not do: the compactness prior favours small
bodies, and would drive it to the top of its range whatever the data say.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.collect import distinct, normalised
from gravexp.bodies.ensemble import Convergence, Ensemble
from gravexp.bodies.problem import Problem

_LEVELS = 7


def at_known_contrasts(problem: Problem, levels: int = _LEVELS) -> list[Problem]:
    """The problem at evenly spaced contrasts, or itself if all are known.

    Several ranges are combined as a Latin hypercube, with about twice the levels.
    """
    ranged = [i for i, body in enumerate(problem.bodies) if body.contrast[0] != body.contrast[1]]
    if not ranged:
        return [problem]
    levels = levels if len(ranged) == 1 else 2 * levels - 1
    design, rng = {}, np.random.default_rng(0)
    for i in ranged:
        design[i] = rng.permutation(np.linspace(*problem.bodies[i].contrast, levels)).tolist()
    return [
        replace(
            problem,
            bodies=tuple(
                replace(body, contrast=(design[i][level],) * 2) if i in design else body
                for i, body in enumerate(problem.bodies)
            ),
        )
        for level in range(levels)
    ]


def merge(parts: Sequence[Ensemble], shares: Floats | None = None) -> Ensemble:
    """One ensemble from those of several contrasts, which count equally or by their `shares`.

    A support that is admissible at several contrasts keeps the one that fits best.
    """
    if len(parts) == 1:
        return parts[0]
    shares = normalised(np.array([len(p) > 0 for p in parts], float) if shares is None else shares)
    supports = sum((part.supports for part in parts[1:]), parts[0].supports)
    weights = np.concatenate([s * part.weights for s, part in zip(shares, parts, strict=True)])
    order = np.argsort(supports.misfit, kind="stable")
    first, group = distinct(supports.bits[order])
    return Ensemble(
        supports[order[first]],
        normalised(np.bincount(group, weights[order]).astype(float)),
        closest=sum((part.closest for part in parts[1:]), parts[0].closest).best(),
        likelihood_weighted=parts[0].likelihood_weighted,
        compactness=float(shares @ [part.compactness for part in parts]),
        convergence=_merge_convergence(parts, shares),
    )


def _merge_convergence(parts: Sequence[Ensemble], shares: Floats) -> Convergence | None:
    """The worst case among the contrasts that carry weight."""
    steps = sum(part.convergence.steps for part in parts if part.convergence)
    pairs = zip(shares, parts, strict=True)
    reports = [(s, part.convergence) for s, part in pairs if part.convergence and s >= 0.02]
    if not reports:
        return None
    return Convergence(
        converged=all(report.converged for _, report in reports),
        r_hat=max(report.r_hat for _, report in reports),
        effective_samples=1 / sum(s**2 / report.effective_samples for s, report in reports),
        localization_error=sum((s * r.localization_error) ** 2 for s, r in reports) ** 0.5,
        steps=steps,
    )

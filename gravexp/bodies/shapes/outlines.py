"""What the chains' draws look like, from points on their surfaces."""

import math
from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies import diagnostics
from gravexp.bodies.ensemble import Convergence
from gravexp.bodies.shapes.kernels.energy import Stage
from gravexp.bodies.shapes.kernels.supports import outlines
from gravexp.bodies.shapes.kernels.sweep import Trace
from gravexp.bodies.shapes.stage import new_canvas
from gravexp.physics.point_sources import in_three_axes
from gravexp.threads import map_in_threads

_R_HAT, _EFFECTIVE_SAMPLES = 1.05, 100


def outlines_of(stage: Stage, parameters: Floats) -> Floats:
    """(n, b, points, axes): on the surface of each body of some draws."""
    each, canvas = parameters.reshape(len(parameters), -1, stage.form.parameters), new_canvas(stage)
    points = [outlines(stage, canvas, b, each[:, b].copy()) for b in range(each.shape[1])]
    return np.stack(points, axis=1)[..., stage.lattice.spacing > 0]


def plans_of(stage: Stage, parameters: Floats) -> Floats:
    """As in `Account.plans`, for the median of some draws."""
    points = in_three_axes(outlines_of(stage, parameters))[..., :2]
    centres = points.mean(axis=2)
    x, y = np.moveaxis(points - centres[:, :, None], -1, 0)
    moments = stage.form.axes * np.stack([x * x, x * y, y * y], axis=-1).mean(axis=2)
    typical = np.argsort(moments[..., 0] + moments[..., 2], axis=0)[len(points) // 2]
    return np.column_stack([np.median(centres, axis=0), moments[typical, np.arange(len(typical))]])


def judge(stage: Stage, traces: Sequence[Trace], steps: int, threads: int = 1) -> Convergence:
    """Whether chains agree on each body's size, and on its centre and spread along each axis.

    Ranks stand for the values, since a few draws lie very far out (Vehtari and others, 2021).
    """

    def watch(trace: Trace) -> Floats:
        points = outlines_of(stage, trace.parameters)
        return np.dstack([trace.sizes, points.mean(axis=2), points.std(axis=2)])

    watched = np.concatenate(map_in_threads(watch, traces, threads))
    ranks = watched.reshape(len(watched), -1).argsort(axis=0, kind="stable").argsort(axis=0)
    series = ranks.reshape(len(traces), -1, ranks.shape[1]).astype(float)
    r_hat = float(diagnostics.split_r_hat(series).max())
    effective = float(diagnostics.effective_samples(series).min())
    converged = r_hat <= _R_HAT and effective >= _EFFECTIVE_SAMPLES
    return Convergence(converged, r_hat, effective, math.nan, steps)


def steps_needed(report: Convergence) -> float:
    """About how many in all the chains would take to converge, at the pace that they have kept."""
    return report.steps * _EFFECTIVE_SAMPLES / report.effective_samples

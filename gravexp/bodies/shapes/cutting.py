"""From smooth shapes to supports that keep every prior exactly."""

from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.engine.tally import cell_counts
from gravexp.bodies.ensemble import pack
from gravexp.bodies.problem import ANY, Body
from gravexp.bodies.shapes.kernels.energy import Stage
from gravexp.bodies.shapes.kernels.supports import cut_by_scores, cut_shapes
from gravexp.bodies.shapes.stage import cell_measure, new_canvas
from gravexp.threads import map_in_threads

_LABELS_AT_ONCE = 2**22


def cut_supports(
    stage: Stage,
    bodies: Sequence[Body],
    least: int,
    parameters: Floats,
    sizes: Floats,
    contrasts: Floats,
    threads: int = 1,
) -> tuple[Bytes, Mask]:
    """The packed supports (n, b, bytes) of draws, and which of them keep the priors.

    Each body takes its innermost cells, as many as hold its size (n, b), so it keeps its mass.
    A cell has at least `least` face neighbours in its body.
    """
    cells = stage.rules.flags.shape[1]
    counts = _counts(bodies, sizes / cell_measure(stage))

    def cut(rows: Ints) -> tuple[Bytes, Mask]:
        labels = np.zeros((len(rows), cells), np.uint8)
        is_whole = cut_shapes(
            stage, new_canvas(stage), parameters[rows], counts[rows], least, labels
        )
        return _checked(stage, bodies, labels, contrasts[rows], is_whole)

    batches = np.array_split(np.arange(len(counts)), max(len(counts) * cells // _LABELS_AT_ONCE, 2))
    bits, is_kept = zip(*map_in_threads(cut, batches, threads), strict=True)
    return np.concatenate(bits), np.concatenate(is_kept)


def cut_consensus(
    stage: Stage, bodies: Sequence[Body], least: int, draws: Bytes, contrasts: Floats
) -> Bytes:
    """The likeliest cells of packed draws, as many as a typical draw has: one support, or none."""
    shape, cells = stage.lattice.shape, stage.rules.flags.shape[1]
    rim = (stage.lattice.spacing > 0).astype(int)
    counts = _counts(bodies, np.median(np.bitwise_count(draws).sum(axis=2), axis=0))
    visits = cell_counts(draws.reshape(len(draws), -1)).reshape(len(bodies), -1)[:, :cells]
    scores = np.array([np.pad(own.reshape(shape), rim[:, None]).ravel() for own in visits])
    shares, labels = (scores / len(draws)).astype(np.float32), np.zeros(cells, np.uint8)
    is_whole = cut_by_scores(stage, new_canvas(stage), shares, counts, least, labels)
    bits, is_kept = _checked(stage, bodies, labels[None], contrasts[None], np.array([is_whole]))
    return bits[is_kept]


def _counts(bodies: Sequence[Body], cells: Floats) -> Ints:
    low, high = np.transpose([body.size for body in bodies])
    return np.rint(cells).clip(np.ceil(low), np.floor(high)).clip(1).astype(np.int64)


def _checked(
    stage: Stage, bodies: Sequence[Body], labels: Bytes, contrasts: Floats, is_whole: Mask
) -> tuple[Bytes, Mask]:
    shape = stage.lattice.shape[stage.lattice.spacing > 0]
    planes = [labels == number for number in range(1, len(bodies) + 1)]
    keeps = [_keeps(*each, shape) for each in zip(bodies, planes, contrasts.T, strict=True)]
    return np.stack([pack(plane) for plane in planes], axis=1), is_whole & np.all(keeps, axis=0)


def _keeps(body: Body, held: Mask, contrasts: Floats, shape: Ints) -> Mask:
    """Whether each of one body's supports keeps the priors that carving does not see to."""
    keeps = np.ones(len(held), bool)
    measured = []
    if body.size != ANY:
        measured.append((held.sum(axis=1), body.size))
    if body.mass != ANY:
        measured.append((held @ body.factors(held.shape[1]) * np.abs(contrasts), body.mass))
    for axis, limits in enumerate(body.extent):
        # A body in one piece has a cell in every slice that it spans.
        others = tuple(other + 1 for other in range(len(shape)) if other != axis)
        measured.append((held.reshape(-1, *shape).any(axis=others).sum(axis=1), limits))
    for values, (low, high) in measured:
        keeps &= (values >= low) & (values <= high)
    for region in body.meets:
        keeps &= held[:, region].any(axis=1)
    return keeps if body.required is None else keeps & held[:, body.required].all(axis=1)

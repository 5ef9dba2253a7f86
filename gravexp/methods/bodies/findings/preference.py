"""The preference function of Balk and others (2015), in the form in which it is stored."""

from collections.abc import Sequence

import numpy as np

from gravexp.appraisal import maps
from gravexp.arrays import Bytes, Floats
from gravexp.bodies.problem import Tolerance
from gravexp.methods.shared.wording import rounded
from gravexp.store.records import Note, Row, TrialResult


def rank_cells(
    bits: Bytes,
    misfit: Floats,
    stated: Sequence[tuple[float, float]],
    tolerance: Tolerance,
    cells: int,
) -> TrialResult:
    """The array `preference`, and a table of that name with a row for each interval of misfit.

    With no `stated` intervals, they admit the best-fitting fifth of the supports, two fifths, ...
    """
    intervals = np.array(stated, dtype=float) if stated else maps.misfit_levels(misfit)
    ranks = maps.preference(bits, misfit, intervals, cells)
    counts = maps.within_intervals(misfit, intervals).sum(axis=1).tolist()
    rows: list[Row] = [
        {
            "rank": rank,
            "least": least,
            "greatest": greatest,
            "supports": count,
            "cells": int((ranks >= rank).sum()) if count else 0,
            "stated": bool(stated),
        }
        for rank, ((least, greatest), count) in enumerate(
            zip(intervals.tolist(), counts, strict=True), 1
        )
    ]
    doubts = _doubts(stated, counts, misfit, tolerance) if stated else []
    return TrialResult(
        arrays={"preference": ranks},
        tables={"preference": rows},
        notes=[Note(f"appraisal.misfit_intervals: {text}", "warning") for text in doubts],
    )


def _doubts(
    stated: Sequence[tuple[float, float]], counts: list[int], misfit: Floats, tolerance: Tolerance
) -> list[str]:
    texts = []
    if empty := counts.count(0):
        texts.append(
            f"no support found has a misfit within {list(stated[empty - 1])}, so it gives no "
            f"rank. Their misfits run from {rounded(misfit.min())} to {rounded(misfit.max())}."
        )
    least, greatest = stated[-1]
    if least < tolerance.lower or greatest > tolerance.upper:
        texts.append(
            f"{list(stated[-1])} reaches past the tolerance, {rounded(tolerance.lower)} to "
            f"{rounded(tolerance.upper)}, outside which no support was sought. Its rank goes to "
            f"too many cells; set tolerance.{tolerance.norm}={greatest:g} "
            f"tolerance.lower={least:g}."
        )
    return texts

"""The interpreter's guesses at the norm of the noise, from the boldest to the safest."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator

from gravexp.experiment.settings.base import Span


def _nested(intervals: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if any(least < 0 for least, _ in intervals):
        raise ValueError("a misfit cannot be negative; for no lower bound, write 0")
    for inner, outer in pairwise(intervals):
        if inner == outer or outer[0] > inner[0] or outer[1] < inner[1]:
            raise ValueError(
                f"{list(outer)} does not widen {list(inner)}; list the intervals from the "
                "narrowest to the widest, as in [[0.02,0.03],[0.01,0.04],[0,0.05]]"
            )
    return intervals


MisfitIntervals = Annotated[tuple[Span, ...], AfterValidator(_nested)]

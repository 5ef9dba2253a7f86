"""What a trial hands to the store, whichever method made it."""

from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

from gravexp.arrays import Bytes, Floats

Row = dict[str, float | int | str | bool | None]


@dataclass(frozen=True)
class SupportRows:
    """n admissible supports of b bodies; each becomes one row of the database."""

    bits: Bytes
    """(n, b, ⌈cells / 8⌉): `np.packbits` of each body's cells, little bit order."""
    misfit: Floats
    weight: Floats
    contrast: Floats
    """(n, b)"""
    background: Floats
    """(n, q): coefficients of the trial's `background_basis` array."""


@dataclass(frozen=True)
class Pick:
    """The candidate that one criterion chose."""

    criterion: str
    candidate: int
    """Its row among the trial's supports, or among the method's own candidates."""
    score: float
    judged: dict[str, float] = field(default_factory=dict)
    """Its score under each criterion, for the cross-table."""
    metrics: dict[str, float] = field(default_factory=dict)
    """Other measures of it, such as its `iou` with the truth."""


@dataclass(frozen=True)
class Note:
    """A sentence for the user, shown in the terminal and in the report."""

    text: str
    level: Literal["info", "warning"] = "info"


@dataclass(frozen=True)
class TrialResult:
    """All that is kept of a trial. It holds no timings, so a rerun must match it exactly."""

    metrics: dict[str, float] = field(default_factory=dict)
    arrays: dict[str, NDArray[Any]] = field(default_factory=dict)
    tables: dict[str, list[Row]] = field(default_factory=dict)
    """Small named tables, such as a drilling plan."""
    picks: list[Pick] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    supports: SupportRows | None = None
    pairing: str = ""
    """A digest of the trial's truth and noisy data; trials that share it are paired."""

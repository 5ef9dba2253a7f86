"""What goes into the store and what comes out, whichever method made it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from numpy.typing import NDArray

from gravexp.arrays import Bytes, Floats

Row = dict[str, float | int | str | bool | None]
Status = Literal["running", "done", "failed", "interrupted"]
REVISION = "method revision"
"""Among a run's versions."""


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


@dataclass(frozen=True)
class PluginInfo:
    """A user's plug-in that a run used."""

    kind: str
    name: str
    origin: str
    """The file or the notebook cell that defined it."""
    sha256: str
    """Of its source, which is stored."""


@dataclass(frozen=True)
class NewRun:
    """All that is needed to carry out a run, or to repeat it later."""

    method: str
    config: Mapping[str, Any]
    """The resolved config, as JSON values."""
    trials: int
    name: str | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)
    """The content of every input file, keyed by its path as the config gives it."""
    swept: Mapping[str, Any] = field(default_factory=dict)
    """The values that its sweep gave to this run, by dotted key."""
    rerun_of: int | None = None
    revision: int | None = None
    """Of its method."""
    plugins: Mapping[PluginInfo, bytes] = field(default_factory=dict)
    """Each with its source."""
    tags: Sequence[str] = ()


@dataclass(frozen=True)
class RunInfo:
    """A stored run, as it stood when it was read."""

    id: int
    name: str | None
    method: str
    status: Status
    """`failed` once every trial has been tried and some failed; `interrupted` if trials remain
    and no live process is working on them."""
    trials_done: int
    trials_failed: int
    trials_total: int
    config: dict[str, Any]
    command: str
    versions: dict[str, str]
    sweep_id: int | None
    swept: dict[str, Any]
    rerun_of: int | None
    created_at: datetime
    """In UTC."""
    seconds: float
    """The time spent in its trials, summed over workers."""
    tags: Sequence[str] = ()
    plugins: Sequence[PluginInfo] = ()

    @property
    def revision(self) -> int:
        """Of its method, when it began. The first was not stored."""
        return int(self.versions.get(REVISION, 1))

    @property
    def trial_numbers(self) -> Sequence[int]:
        """Of all its trials, finished or not."""
        return self.config.get("trial_numbers") or range(self.trials_total)

    @property
    def label(self) -> str:
        """Its name, or else `run 7`."""
        return self.name or f"run {self.id}"


RunRef = RunInfo | int | str
"""A run, its id, its name, or `last`."""

"""The keys that every method shares."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeInt, field_validator

from gravexp.experiment.settings.base import Settings


class ExecutorSettings(Settings):
    kind: Literal["local", "dask"] = "local"
    """Where trials run; set by `executor=local|dask`."""
    address: str | None = None
    """A Dask scheduler to use, instead of starting a local cluster."""


class StyleSettings(Settings):
    language: Literal["en", "ru"] = "en"
    """The language of the report."""
    formats: tuple[Literal["png", "pdf", "svg"], ...] = ("png", "pdf", "svg")
    """The file formats in which figures are saved."""
    width: Literal["single", "double"] = "double"
    """The width of figures, in journal columns."""
    labels: dict[str, Any] = Field(default_factory=dict)
    """Your own words for keys, values and metrics in comparisons, as in
    `style.labels.montage=Growth`."""

    def __hash__(self) -> int:
        """Settings are the keys of caches, and a dictionary has no hash."""
        return hash((self.language, self.formats, self.width))


class RunSettings(Settings):
    method: str
    """What a trial does; set by the experiment."""
    name: str | None = None
    """A name by which to refer to the run."""
    tags: tuple[str, ...] = ()
    """Words by which `gravexp ls --tag` finds the run."""
    seed: NonNegativeInt = 0
    """The root of every random stream."""
    trials: Annotated[int, Field(gt=0, le=10_000_000)] = 1
    """How many trials to run."""
    trial_numbers: tuple[Annotated[int, Field(ge=0, lt=10_000_000)], ...] = ()
    """Run just these trials, in place of the first `trials`; they are numbered from 0."""
    workers: Annotated[int, Field(gt=0, le=1024)] | None = None
    """How many cores to use; all of them by default. Results do not depend on it."""
    report: bool = True
    """Whether to write the report when the run ends."""
    executor: ExecutorSettings = ExecutorSettings()
    style: StyleSettings = StyleSettings()

    @field_validator("trial_numbers")
    @classmethod
    def _each_once(cls, numbers: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted(set(numbers)))

    @property
    def numbers(self) -> Sequence[int]:
        """Of the trials to run."""
        return self.trial_numbers or range(self.trials)

    @classmethod
    def upgrade(cls, config: dict[str, Any], revision: int) -> dict[str, Any]:
        """A config stored under that revision of the method, in today's keys.

        A stored config lacks the keys that were added since. Override this where the default of
        such a key is not what the method did without it.
        """
        return config

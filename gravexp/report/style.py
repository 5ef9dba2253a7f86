"""The language, figure width, file formats and labels of the report being written."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from gravexp.errors import InputError

LANGUAGES = ("en", "ru")
FORMATS = ("png", "pdf", "svg")
WIDTHS_MM = {"single": 90, "double": 180}


@dataclass(frozen=True)
class Style:
    """The `style.*` settings."""

    language: str = "en"
    width: str = "double"
    formats: Sequence[str] = FORMATS
    labels: Mapping[str, str] = field(default_factory=dict)
    """The user's own words for keys, values and metrics, by dotted name."""

    def __post_init__(self) -> None:
        _require_choice("language", self.language, LANGUAGES)
        _require_choice("width", self.width, tuple(WIDTHS_MM))
        for extension in self.formats:
            _require_choice("formats", extension, FORMATS)

    @classmethod
    def of(cls, config: Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> "Style":
        """The style that a run's config asks for, changed by `overrides`."""
        stored, given = config.get("style", {}), overrides or {}
        chosen = {**stored, **given}
        chosen["labels"] = _dotted(stored.get("labels", {})) | _dotted(given.get("labels", {}))
        keys = tuple(cls.__dataclass_fields__)
        for key in chosen:
            if key not in keys:
                raise InputError(f"style.{key}: no such key; choose from {', '.join(keys)}.")
        if isinstance(chosen.get("formats"), str):
            chosen["formats"] = (chosen["formats"],)
        return cls(**chosen)

    @property
    def narrow(self) -> bool:
        """Whether figures are one column wide, so that panels should be stacked."""
        return self.width == "single"

    @property
    def inches(self) -> float:
        return WIDTHS_MM[self.width] / 25.4

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Make this the style that `current_style`, and so `tr` and `new_figure`, follow."""
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Style] = ContextVar("style")


def current_style() -> Style:
    return _current.get(Style())


def _dotted(labels: Any, prefix: str = "") -> dict[str, str]:
    """On the command line `style.labels.noise.level=...` arrives as nested groups."""
    if isinstance(labels, Mapping):
        groups = (_dotted(value, f"{prefix}{name}.") for name, value in labels.items())
        return {name: label for group in groups for name, label in group.items()}
    if not prefix or not isinstance(labels, str | int | float):
        key = f"style.labels.{prefix}".rstrip(".")
        raise InputError(
            f"{key}: give a text for each name, as in style.labels.noise.level=Noise; "
            "quote one that holds a comma or brackets."
        )
    return {prefix[:-1]: str(labels)}


def _require_choice(key: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"style.{key}: there is no {value!r}; choose from {', '.join(choices)}.")

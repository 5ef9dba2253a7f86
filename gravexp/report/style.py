"""The language, figure width and file formats of the report being written."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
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

    def __post_init__(self) -> None:
        _require_choice("language", self.language, LANGUAGES)
        _require_choice("width", self.width, tuple(WIDTHS_MM))
        for extension in self.formats:
            _require_choice("formats", extension, FORMATS)

    @classmethod
    def of(cls, config: Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> "Style":
        """The style that a run's config asks for, changed by `overrides`."""
        chosen = {**config.get("style", {}), **(overrides or {})}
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


def _require_choice(key: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"style.{key}: there is no {value!r}; choose from {', '.join(choices)}.")

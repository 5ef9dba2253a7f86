"""The base of every group of settings."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationInfo, model_validator


class Settings(BaseModel):
    """Frozen, and strict about unknown keys. A field's docstring is its entry in the manual."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _keep_nested_defaults(cls, given: Any) -> Any:
        """Setting one key of a group leaves the others as the group's default has them."""
        if not isinstance(given, dict):
            return given
        kept = {
            name: field.default.model_dump(exclude_unset=True) | given[name]
            for name, field in cls.model_fields.items()
            if isinstance(field.default, Settings) and isinstance(given.get(name), dict)
        }
        return given | kept


class InputFile(str):
    """Marks a setting as the path of a file, whose content the run stores and trials receive."""

    content: bytes
    """In a trial: the file as the run stored it."""


Marker = TypeVar("Marker", bound=str)


def marked(value: Any, marker: type[Marker], key: str = "") -> Iterator[tuple[str, Marker]]:
    """The key and the value of every setting of such a type, anywhere in some settings."""
    if isinstance(value, marker):
        yield key, value
    elif isinstance(value, BaseModel | dict | list | tuple):
        children = enumerate(value) if isinstance(value, list | tuple) else dict(value).items()
        for name, child in children:
            yield from marked(child, marker, f"{key}.{name}".lstrip("."))


def input_files(settings: Any) -> Iterator[tuple[str, str]]:
    """The key and the path of every input file that they name."""
    return ((key, str(path)) for key, path in marked(settings, InputFile))


def _input_file(path: str, info: ValidationInfo) -> InputFile:
    """The context maps what a config file says to its folder, where a relative path starts."""
    folder: Path | None = (info.context or {}).get(path)
    if folder is not None and (folder / path).exists():
        return InputFile(folder / path)
    return InputFile(path)


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError(f"the range is reversed or empty; write [{min(span):g},{max(span):g}]")
    return span


FilePath = Annotated[str, AfterValidator(_input_file)]
Span = Annotated[tuple[float, float], AfterValidator(_rising)]

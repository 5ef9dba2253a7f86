"""The base of every group of settings."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict


class Settings(BaseModel):
    """Frozen, and strict about unknown keys. A field's docstring is its entry in the manual."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


class InputFile(str):
    """Marks a setting as the path of a file, whose content the run stores and trials receive."""


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError(f"the range is reversed or empty; write [{min(span):g},{max(span):g}]")
    return span


FilePath = Annotated[str, AfterValidator(InputFile)]
Span = Annotated[tuple[float, float], AfterValidator(_rising)]

"""The keys of the method `calibration`: those of `bodies`, on a synthetic survey."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.choices import SolverName
from gravexp.methods.bodies.settings.method import BodiesSettings


class CalibrationChoices(Settings):
    truths: Annotated[tuple[Literal["prior", "shapes"], ...], Field(min_length=1)] = (
        "prior",
        "shapes",
    )
    """Where trials take their truth, in turn: the sampler's prior, or `body.truth`."""
    beside: tuple[SolverName, ...] = ("montage",)
    """Other solvers to score on the same data, on their defaults. Their supports are not kept."""


class CalibrationSettings(BodiesSettings):
    calibration: CalibrationChoices = CalibrationChoices()

    @model_validator(mode="after")
    def _has_truths_to_score(self) -> Self:
        if not self.is_synthetic:
            raise ValueError("data.file: calibration makes its own data; use experiment=invert")
        if not self.appraisal.maps:
            raise ValueError("appraisal.maps: calibration scores the maps; leave it true")
        return self

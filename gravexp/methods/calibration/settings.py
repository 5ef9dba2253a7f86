"""The keys of the method `calibration`: those of `bodies`, on a synthetic survey."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.choices import SolverName
from gravexp.methods.bodies.settings.method import BodiesSettings


class CalibrationChoices(Settings):
    truths: Annotated[tuple[Literal["prior", "shapes"], ...], Field(min_length=1)] | None = None
    """Where trials take their truth, in turn: the cell sampler's prior, or `body.truth`. By default
    both; with `host=auto` or any but ideal ground, `shapes` alone."""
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
        if "prior" in self.truths and not self._has_prior_of_cells:
            raise ValueError(
                "calibration.truths: `prior` draws cells in a uniform host on clean ground, which "
                "cannot test host=auto, uneven rock, neighbours or blunders; give [shapes]"
            )
        return self

    @property
    def truths(self) -> tuple[str, ...]:
        usual = ("prior", "shapes") if self._has_prior_of_cells else ("shapes",)
        return self.calibration.truths or usual

    @property
    def _has_prior_of_cells(self) -> bool:
        return self.ground.is_ideal and self.host != "auto"

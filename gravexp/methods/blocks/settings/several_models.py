"""All the keys of the method `several_models`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.data import DataSettings
from gravexp.methods.blocks.settings.blocks import (
    BlockSettings,
    MixingSettings,
    Source,
    StartSettings,
)
from gravexp.methods.shared.settings.survey import SurveySettings

_MOST_MODELS = 100
_USUAL_MODELS = 3

Count = Annotated[int, Field(ge=1, le=_MOST_MODELS)]


class RepeatedSurveySettings(SurveySettings):
    maps: Count = 1
    """How many times the field is measured, each time with fresh noise."""


class PartSettings(Settings):
    """Each survey may be split into parts, which are then fitted as separate maps."""

    count: Count = 1
    """How many parts."""
    split: Literal["alternate", "strips"] = "alternate"
    """Whether stations go to the parts in turn, or each part is a strip across the longer side."""


class SeveralModelsSettings(BlockSettings):
    survey: RepeatedSurveySettings = RepeatedSurveySettings()
    maps: tuple[DataSettings, ...] = ()
    """Further gravity surveys of the same ground, each with the keys of `data`."""
    models: Count | None = None
    """How many different starts each map is solved from: as many as `starts` lists, or else 3."""
    starts: tuple[StartSettings, ...] = ()
    """The first of those starts; the others are chosen from the survey."""
    parts: PartSettings = PartSettings()
    link: Literal["coupling", "mixing"] = "coupling"
    """Whether the models minimise one criterion, or each borrows from the next by `mixing`."""
    mixing: MixingSettings = MixingSettings()
    coupling: Annotated[float, Field(ge=0, le=1e6)] = 1.0
    """The factor on the automatic Lagrange weights; 0 leaves the models independent."""

    @property
    def sources(self) -> list[Source]:
        if self.data.file is None:
            return [Source(self.data)] * self.survey.maps
        return [Source(each) for each in (self.data, *self.maps)]

    @property
    def all_starts(self) -> list[StartSettings]:
        count = self.models or len(self.starts) or _USUAL_MODELS
        return [*self.starts, *[StartSettings()] * (count - len(self.starts))]

    @property
    def model_count(self) -> int:
        return len(self.all_starts) * len(self.sources) * self.parts.count

    @property
    def is_linked(self) -> bool:
        is_on = self.mixing.shared != "none" if self.link == "mixing" else self.coupling > 0
        return is_on and self.model_count > 1

    @model_validator(mode="after")
    def _maps_are_files(self) -> Self:
        if self.maps and not all(each.file for each in (self.data, *self.maps)):
            raise ValueError(
                "maps: name the first survey in data.file and the others as "
                "maps=[{file:second.csv}]; survey.maps repeats a synthetic one"
            )
        if self.data.file and self.survey.maps > 1:
            raise ValueError("survey.maps repeats a synthetic survey; list further files in maps")
        return self

    @model_validator(mode="after")
    def _starts_suit_the_models(self) -> Self:
        if self.models and self.models < len(self.starts):
            raise ValueError(f"models: {self.models} is fewer than the starts that are listed")
        if self.model_count > _MOST_MODELS:
            raise ValueError(f"models: starts times maps and parts may be at most {_MOST_MODELS}")
        for index, start in enumerate(self.starts):
            self.require_one_for_each_layer(f"starts.{index}", start)
        return self

"""The keys of the two published experiments: those of `bodies`, on a synthetic profile."""

from typing import Self

from pydantic import model_validator

from gravexp.methods.bodies.settings.method import BodiesSettings, BodyCriteria


class ReproductionSettings(BodiesSettings):
    criteria: BodyCriteria = BodyCriteria(gain="overlap")

    @model_validator(mode="after")
    def _is_the_papers_kind_of_problem(self) -> Self:
        remedy = "use experiment=invert or experiment=synthetic for that"
        if not self.is_synthetic:
            raise ValueError(f"data.file: {self.method} makes its own data; {remedy}")
        if self.host == "auto" or self.ground.is_off_grid or not self.ground.is_ideal:
            raise ValueError(f"host: {self.method} is set in a uniform host; {remedy}")
        if self.survey.y or self.grid.y:
            raise ValueError(f"survey.y: {self.method} is set under a profile; {remedy}")
        if self.bodies or self.body.susceptibility is not None:
            raise ValueError(f"bodies: {self.method} seeks one body, by gravity alone; {remedy}")
        if not self.body.truth.is_given:
            raise ValueError(f"body.truth: {self.method} needs a region; {remedy}")
        return self

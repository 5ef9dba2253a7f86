"""All the keys of the method `joint_gravmag`."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from gravexp.methods.blocks.settings.blocks import (
    BlockSettings,
    LayerSettings,
    MixingSettings,
    Source,
    StartSettings,
    TrueLayerSettings,
)
from gravexp.methods.shared.settings.contrasts import Contrast, plausible_susceptibility
from gravexp.methods.shared.settings.magnetics import MagneticSettings

MagneticJump = Annotated[float, AfterValidator(plausible_susceptibility)]


class MagneticLayerSettings(LayerSettings):
    susceptibility: Annotated[Contrast, AfterValidator(plausible_susceptibility)] = (-1.0, 1.0)
    """The range of a jump in susceptibility, in SI; one number fixes it."""


class MagneticStartSettings(StartSettings):
    susceptibility: tuple[MagneticJump, ...] | None = None
    """The jump in susceptibility across each, in SI."""


class TrueMagneticLayerSettings(TrueLayerSettings):
    susceptibility: MagneticJump = 0.01
    """The mean jump in susceptibility, in SI. It occurs at the same tops as that in density."""
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0.8
    """The correlation between the variations of the two jumps."""

    @model_validator(mode="after")
    def _has_a_magnetic_field(self) -> Self:
        if not self.susceptibility:
            raise ValueError("layers of zero susceptibility have no field")
        return self


class JointGravmagSettings(BlockSettings):
    blocks: MagneticLayerSettings = MagneticLayerSettings()
    truth: TrueMagneticLayerSettings = TrueMagneticLayerSettings()
    start: MagneticStartSettings = MagneticStartSettings()
    magnetics: MagneticSettings = MagneticSettings()
    mixing: MixingSettings = MixingSettings()

    @property
    def sources(self) -> list[Source]:
        return [Source(self.data), Source(self.magnetics.data, "nT")]

    @model_validator(mode="after")
    def _two_files_or_none(self) -> Self:
        if bool(self.data.file) != bool(self.magnetics.data.file):
            missing = "magnetics.data.file" if self.data.file else "data.file"
            raise ValueError(
                f"{missing}: a joint inversion needs gravity in data.file and magnetics in "
                "magnetics.data.file; for gravity alone use experiment=several_models"
            )
        self.require_one_for_each_layer("start", self.start)
        return self

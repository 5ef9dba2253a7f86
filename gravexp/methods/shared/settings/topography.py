"""The ground."""

from typing import Self

from pydantic import NonNegativeFloat, model_validator

from gravexp.experiment.settings.data import DataSettings


class TopographySettings(DataSettings):
    """A file of ground elevations, read as `data` is. Without one, the stations give the ground."""

    elevation: float | None = None
    """The elevation of a flat ground, in m, instead of a file."""
    clearance: NonNegativeFloat = 0.0
    """The height of the stations above the ground, in m, where either must give the other."""

    @model_validator(mode="after")
    def _file_or_flat(self) -> Self:
        if self.file and self.elevation is not None:
            raise ValueError("give topography.file or topography.elevation, not both")
        return self

"""From observed gravity to an anomaly."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PositiveFloat, model_validator

from gravexp.experiment.settings.base import Settings
from gravexp.methods.shared.settings.contrasts import plausible_density


class ReductionSettings(Settings):
    """For observed gravity. `reduce=bouguer`, or any of these keys, reduces it on the way."""

    anomaly: Literal["bouguer", "free_air"] | None = None
    """The anomaly to invert; the Bouguer anomaly by default."""
    density: (
        Annotated[PositiveFloat, AfterValidator(plausible_density)] | Literal["auto"] | None
    ) = None
    """Of the terrain, in g/cm³: 2.67 by default, or `auto` to estimate it from the data."""
    ellipsoid: Literal["WGS84", "GRS80"] | None = None
    """That of normal gravity; WGS84 by default."""
    datum: Literal["sea_level", "ellipsoid"] | None = None
    """What the heights count from: by default what their label says, or else sea level."""
    geoid: float | None = None
    """For ellipsoidal heights: that of sea level, in m; by default from a column, or 0."""
    sea: bool | None = None
    """Whether ground below sea level is under water; by default, unless stations are down there."""
    on_ground: bool | None = None
    """Whether the stations stand on the ground, so that their heights correct the topography near
    them; by default, if most are within 20 m of it."""
    beyond: Literal["rim", "datum"] | None = None
    """The level of the ground outside `topography.file`; the mean of the file's rim by default."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_word(cls, given: Any) -> Any:
        if isinstance(given, bool | None):
            return {"anomaly": "bouguer"} if given else {}
        return {"anomaly": given} if isinstance(given, str) else given

    @property
    def is_wanted(self) -> bool:
        return self != ReductionSettings()

"""How far a synthetic survey is from the papers' ideal."""

from typing import Annotated, Literal

from pydantic import Field

from gravexp.experiment.settings.base import Settings

_USUAL_ROUGHNESS, _USUAL_NEIGHBOURS = 0.07, 2


class GroundSettings(Settings):
    """What lies around a synthetic body. What is left out follows from the kind."""

    kind: Literal["clean", "rough", "crowded"] = "clean"
    """Set by `ground=clean|rough|crowded`: the body alone; in uneven rock; with neighbours too."""
    roughness: Annotated[float, Field(ge=0, le=1)] | None = None
    """The RMS of the host's field as a share of the body's peak: 0 if clean, else 0.07."""
    rock: Literal["patchy", "overburden", "folded", "lumpy", "any"] = "any"
    """What makes the host uneven; `any` takes each in turn."""
    neighbours: Annotated[int, Field(ge=0, le=8)] | None = None
    """How many other bodies, of either sign, lie around it: 2 if crowded, else 0."""
    neighbour_strength: Annotated[float, Field(gt=0, le=1)] = 0.4
    """Their typical peak, as a share of the body's."""
    blunders: Annotated[int, Field(ge=0, le=1000)] = 0
    """How many readings are wrong, by 0.2 to 1 times the body's peak."""
    off_grid: bool | None = None
    """Whether the truth is drawn on cells a third as large as the grid's; unless clean, it is."""

    @property
    def host_share(self) -> float:
        usual = _USUAL_ROUGHNESS * (self.kind != "clean")
        return usual if self.roughness is None else self.roughness

    @property
    def neighbour_count(self) -> int:
        usual = _USUAL_NEIGHBOURS * (self.kind == "crowded")
        return usual if self.neighbours is None else self.neighbours

    @property
    def is_off_grid(self) -> bool:
        return self.kind != "clean" if self.off_grid is None else self.off_grid

    @property
    def is_ideal(self) -> bool:
        """Whether the data hold nothing but the bodies and the noise."""
        return not (self.host_share or self.neighbour_count or self.blunders)

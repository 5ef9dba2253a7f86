"""The keys that the methods on layers of blocks share."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from gravexp.experiment.settings.base import Settings, Span
from gravexp.experiment.settings.data import DataSettings
from gravexp.experiment.settings.run import RunSettings
from gravexp.methods.shared.settings.background import BackgroundName
from gravexp.methods.shared.settings.contrasts import Contrast, plausible_density
from gravexp.methods.shared.settings.noise import NoiseSettings
from gravexp.methods.shared.settings.survey import SurveySettings
from gravexp.methods.shared.settings.topography import TopographySettings


def _from_the_top_down(depths: tuple[float, ...]) -> tuple[float, ...]:
    if list(depths) != sorted(set(depths)):
        raise ValueError("list the depths from the top down, each deeper than the last")
    return depths


Depths = Annotated[tuple[PositiveFloat, ...], AfterValidator(_from_the_top_down)]
Jump = Annotated[float, AfterValidator(plausible_density)]
Exponent = Annotated[float, Field(ge=0, le=8)]


class PlanSettings(Settings):
    """The columns of blocks. What is left out is chosen from the survey."""

    x: Span | None = None
    """Their limits along x, in m."""
    y: Span | None = None
    """Their limits along y, in m, under a map."""
    cell: PositiveFloat | None = None
    """The width of a column, in m."""


class LayerSettings(Settings):
    """Each block has a top at some depth, across which the rock's properties jump."""

    layers: Annotated[int, Field(ge=1, le=50)] = 2
    """How many blocks stand in each column."""
    depth: Span | None = None
    """The least and greatest depth of a top, in m. The least is also the thinnest layer."""
    bottom: PositiveFloat | None = None
    """How far below the lowest ground the blocks end, in m. By default, under a map, never."""
    density: Annotated[Contrast, AfterValidator(plausible_density)] = (-1.0, 1.0)
    """The range of a jump in density, in g/cm³; one number fixes it, and leaves only depths."""

    @model_validator(mode="after")
    def _room_for_the_layers(self) -> Self:
        if self.depth is None:
            return self
        least, greatest = self.depth
        if least <= 0:
            raise ValueError("depth counts down from the ground, and its least must be above 0")
        if least * self.layers >= greatest:
            raise ValueError(
                f"{self.layers} layers at least {least:g} m thick leave no room above "
                f"{greatest:g} m; widen depth"
            )
        if self.bottom is not None and self.bottom <= greatest:
            raise ValueError(f"bottom must lie below the greatest depth of a top, {greatest:g} m")
        return self


class StartSettings(Settings):
    """Flat layers, from the top down. What is left out is chosen from the survey."""

    depth: Depths | None = None
    """The depth of each layer's top, in m."""
    density: tuple[Jump, ...] | None = None
    """The jump in density across each, in g/cm³."""


class TrueLayerSettings(Settings):
    """The random layers whose field is inverted when there is no `data.file`."""

    depth: Depths | None = None
    """The typical depth of each layer's top, in m; by default drawn anew in each trial."""
    levels: Literal["anywhere", "near_starts"] = "anywhere"
    """Where those are drawn: over all of `blocks.depth`, or about the automatic starts."""
    relief: Annotated[float, Field(ge=0, le=2)] = 0.3
    """The standard deviation of the logarithm of a top's depth."""
    density: Jump = 0.1
    """The mean jump in density, in g/cm³."""
    variation: NonNegativeFloat = 0.5
    """The standard deviation of the jumps, as a share of their mean."""
    length: PositiveFloat | None = None
    """The distance over which depths and jumps vary, in m; by default two columns."""

    @model_validator(mode="after")
    def _has_a_field(self) -> Self:
        if not self.density:
            raise ValueError("layers of zero density have no field")
        return self


class AimSettings(Settings):
    """The misfit at which iterations stop; by default, the noise level."""

    rms: PositiveFloat | None = None
    """The root-mean-square residual of gravity, in mGal, with all stations weighted alike."""
    factor: PositiveFloat | None = None
    """The misfit as a multiple of the noise level."""


class DescentSettings(Settings):
    iterations: Annotated[int, Field(ge=1, le=100_000)] = 500
    """The most iterations."""
    early: tuple[Exponent, Exponent] = (0.0, 2.0)
    """The first exponents `[α,β]` of the sensitivity's sums, for blocks and for stations."""
    late: tuple[Exponent, Exponent] = (2.0, 0.0)
    """The last exponents."""
    ramp: Annotated[int, Field(ge=0, le=100_000)] = 20
    """Over how many iterations the exponents move from the first to the last."""
    memory: Annotated[int, Field(ge=0, le=20)] = 3
    """How many earlier models give further directions; 0 is the paper's steepest descent."""
    damping: NonNegativeFloat = 100.0
    """How strongly a step in depth is held back while the misfit is large; 0 in the paper."""


class MixingSettings(Settings):
    """The Wiener–Kalman step, in which each model borrows from another."""

    criterion: Literal["residual", "correction"] = "residual"
    """What its weights minimise: the field's residual, or the correction that it calls for."""
    shared: Literal["both", "properties", "depths", "none"] = "both"
    """What is borrowed; `none` gives separate inversions."""


class Source(NamedTuple):
    """One of the surveys that a run inverts."""

    data: DataSettings
    unit: Literal["mGal", "nT"] = "mGal"


class BlockSettings(RunSettings):
    data: DataSettings = DataSettings()
    survey: SurveySettings = SurveySettings()
    topography: TopographySettings = TopographySettings()
    grid: PlanSettings = PlanSettings()
    blocks: LayerSettings = LayerSettings()
    truth: TrueLayerSettings = TrueLayerSettings()
    background: BackgroundName | None = None
    """The regional field fitted with the blocks. By default constant for a file, else none."""
    noise: NoiseSettings = NoiseSettings()
    tolerance: AimSettings = AimSettings()
    descent: DescentSettings = DescentSettings()
    baseline: bool = True
    """Whether each trial also solves its models independently, to show what the link changes."""

    @classmethod
    def upgrade(cls, config: dict[str, Any], revision: int) -> dict[str, Any]:
        """Revision 1 drew its truths about the starts."""
        truth = {"levels": "near_starts"} if revision == 1 else {}
        return config | {"truth": truth | config.get("truth", {})}

    @property
    def sources(self) -> list[Source]:
        return [Source(self.data)]

    def require_one_for_each_layer(self, key: str, group: Settings) -> None:
        for name, values in group:
            if isinstance(values, tuple) and len(values) != self.blocks.layers:
                raise ValueError(
                    f"{key}.{name}: give one number for each of the {self.blocks.layers} layers, "
                    "or change blocks.layers"
                )

    @model_validator(mode="after")
    def _truth_has_the_layers(self) -> Self:
        self.require_one_for_each_layer("truth", self.truth)
        return self

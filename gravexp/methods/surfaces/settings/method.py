"""All the keys of the method `contact_pareto`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from gravexp.experiment.config.tree import merged
from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.data import DataSettings
from gravexp.experiment.settings.run import RunSettings
from gravexp.methods.shared.settings.background import BackgroundName
from gravexp.methods.shared.settings.criteria import CriteriaSettings
from gravexp.methods.shared.settings.noise import NoiseSettings, ToleranceSettings
from gravexp.methods.shared.settings.survey import SurveySettings
from gravexp.methods.shared.settings.topography import TopographySettings
from gravexp.methods.surfaces.settings.surface import SurfaceSettings

_MOST_RUNS, _MOST_DRAWS = 200_000, 10_000


class ColumnSettings(Settings):
    cell: PositiveFloat | None = None
    """The width of the columns whose fields are summed, in m; by default, from the survey."""


class SearchSettings(Settings):
    """The three-stage Voronoi search for the Pareto front of misfit and membership."""

    epsilon: Annotated[float, Field(gt=0, lt=1)] = 0.5
    """Models with no greater membership are never tried. The less the trust, the lower it is."""
    population: Annotated[int, Field(ge=1, le=_MOST_RUNS)] = 60
    """The number of initial models."""
    runs: Annotated[int, Field(ge=1, le=_MOST_RUNS)] = 300
    """The most forward runs, counting the initial models, all of which are tried."""
    resolution: PositiveFloat = 1e-3
    """It stops once steps from every Pareto point fall below this share of the priors' ranges."""


class RefinementSettings(Settings):
    """Bounded least squares from the search's front. A Jacobian costs a run for each parameter."""

    enabled: bool = True
    """Whether to refine; without it the front is that of the published search."""
    runs: Annotated[int, Field(ge=1, le=50 * _MOST_RUNS)] | None = None
    """The most forward runs; by default 200 for each free parameter."""


class BandSettings(Settings):
    draws: Annotated[int, Field(ge=0, le=_MOST_DRAWS)] = 60
    """How many surfaces to keep for the criteria. Under `prior=bumps` they also make the band."""
    sweeps: Annotated[int, Field(ge=20, le=5 * _MOST_DRAWS)] | None = None
    """The length of each chain of `prior=relief`; by default 300, or 120 under a map."""
    interval: Annotated[float, Field(gt=0, lt=1)] = 0.9
    """The share of the admissible draws that the band holds."""


class ContactParetoSettings(RunSettings):
    data: DataSettings = DataSettings()
    survey: SurveySettings = SurveySettings()
    topography: TopographySettings = TopographySettings()
    grid: ColumnSettings = ColumnSettings()
    surface: SurfaceSettings = SurfaceSettings()
    surfaces: tuple[SurfaceSettings, ...] = ()
    """Deeper surfaces from the top down, each with the keys of `surface`."""
    prior: Literal["relief", "bumps"] | None = None
    """On the relief itself, or the paper's on bumps. By default `relief`, unless there are several
    surfaces, or a key of the bumps, of `search` or of `refinement` is set."""
    host: Literal["auto", "uniform"] | None = None
    """Whether the rock about the surface may be uneven; by default `auto`, save under bumps."""
    background: BackgroundName | None = None
    """The regional field fitted with a model. By default chosen from a file's data, else none."""
    noise: NoiseSettings = NoiseSettings()
    tolerance: ToleranceSettings = ToleranceSettings()
    search: SearchSettings = SearchSettings()
    refinement: RefinementSettings = RefinementSettings()
    band: BandSettings = BandSettings()
    criteria: CriteriaSettings = CriteriaSettings(gain="iou")

    @classmethod
    def upgrade(cls, config: dict[str, Any], revision: int) -> dict[str, Any]:
        """Revision 1 had only bumps."""
        return {"prior": "bumps"} | config if revision == 1 else config

    @model_validator(mode="before")
    @classmethod
    def _example_gives_way_to_a_file(cls, given: Any) -> Any:
        """Keys under `without_file` are defaults that hold only while no survey file is named."""
        if not isinstance(given, dict) or "without_file" not in given:
            return given
        rest = {name: value for name, value in given.items() if name != "without_file"}
        has_file = isinstance(rest.get("data"), dict) and rest["data"].get("file")
        return rest if has_file else merged(given["without_file"], rest)

    @model_validator(mode="after")
    def _surfaces_are_described(self) -> Self:
        for index, (key, surface) in enumerate(self.sought.items()):
            if surface.density is None:
                raise ValueError(
                    f"{key}.density: give the contrast in g/cm³; for a basin it is the fill less "
                    f"the basement, as in {key}.density=-0.4"
                )
            if index and surface.kind == "basin":
                raise ValueError(f"{key}.kind: only the top surface can be the floor of a basin")
            if self.data.file is None and not surface.truth.amplitude:
                raise ValueError(f"{key}.truth: describe a true surface, or name a data.file")
        return self

    @model_validator(mode="after")
    def _one_model(self) -> Self:
        needs = [f"{key}.wells" for key, surface in self.sought.items() if surface.wells]
        needs += ["host=auto"] * (self.host == "auto") + ["band.sweeps"] * bool(self.band.sweeps)
        needs += ["prior=relief"] * (self.prior == "relief")
        if needs and self._bump_keys:
            raise ValueError(
                f"{needs[0]} asks for a prior on the relief of one surface, but "
                f"{self._bump_keys[0]} for the paper's bumps; leave out one of them"
            )
        return self

    @property
    def _bump_keys(self) -> list[str]:
        keys = ["prior=bumps"] * (self.prior == "bumps") + ["surfaces"] * (len(self.sought) > 1)
        keys += [f"{key}.{name}" for key, each in self.sought.items() for name in each.bump_keys]
        keys += ["search"] * (self.search != SearchSettings())
        return keys + ["refinement"] * (self.refinement != RefinementSettings())

    @property
    def uses_bumps(self) -> bool:
        return bool(self._bump_keys)

    @property
    def has_host(self) -> bool:
        return not self.uses_bumps and self.host != "uniform"

    @property
    def sought(self) -> dict[str, SurfaceSettings]:
        """Every surface from the top down, by the key that messages name it by."""
        listed = {f"surfaces.{index}": surface for index, surface in enumerate(self.surfaces)}
        alone = listed and self.surface == SurfaceSettings()
        return listed if alone else {"surface": self.surface} | listed

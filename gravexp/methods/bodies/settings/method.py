"""All the keys of the method `bodies`."""

from typing import Any, Literal, Self

from pydantic import model_validator

from gravexp.experiment.settings.data import DataSettings
from gravexp.experiment.settings.run import RunSettings
from gravexp.methods.bodies.settings.body import BodySettings
from gravexp.methods.bodies.settings.grid import GridSettings
from gravexp.methods.bodies.settings.ground import GroundSettings
from gravexp.methods.bodies.settings.priors import PriorSettings
from gravexp.methods.bodies.settings.solver import SolverSettings
from gravexp.methods.shared.settings.background import BackgroundName
from gravexp.methods.shared.settings.criteria import (
    AppraisalSettings,
    CriteriaSettings,
    MassBoundSettings,
)
from gravexp.methods.shared.settings.gradients import GradientSettings
from gravexp.methods.shared.settings.magnetics import MagneticSettings
from gravexp.methods.shared.settings.noise import NoiseSettings, ToleranceSettings
from gravexp.methods.shared.settings.reduction import ReductionSettings
from gravexp.methods.shared.settings.survey import SurveySettings
from gravexp.methods.shared.settings.topography import TopographySettings

BodyBackground = Literal[BackgroundName, "quadratic"]
MOST_BODIES = 16


class BodyCriteria(CriteriaSettings):
    gain: Literal["overlap", "iou", "coverage"] | None = None  # type: ignore[assignment]
    """What a pick gains: its overlap with the truth, or that over their union or the truth. By
    default `overlap`; with `host=auto`, whose supports differ widely in size, `iou`."""


class BodiesSettings(RunSettings):
    data: DataSettings = DataSettings()
    survey: SurveySettings = SurveySettings()
    topography: TopographySettings = TopographySettings()
    grid: GridSettings = GridSettings()
    body: BodySettings = BodySettings()
    bodies: tuple[BodySettings, ...] = ()
    """Further bodies, each with the keys of `body`, which may then be left out."""
    ground: GroundSettings = GroundSettings()
    priors: PriorSettings = PriorSettings()
    magnetics: MagneticSettings = MagneticSettings()
    gradients: GradientSettings = GradientSettings()
    reduce: ReductionSettings = ReductionSettings()
    host: Literal["auto", "uniform"] | None = None
    """`auto` infers uneven host rock, neighbours and blunders with the bodies; `uniform` assumes
    none. By default `auto` for a file or rough ground, unless another key implies `uniform`."""
    background: BodyBackground | None = None
    """The regional field fitted with the body. By default linear wherever the host is modelled,
    and on rough synthetic ground; otherwise chosen from a file's data, or none if synthetic."""
    noise: NoiseSettings = NoiseSettings()
    tolerance: ToleranceSettings = ToleranceSettings()
    solver: SolverSettings = SolverSettings()
    criteria: BodyCriteria = BodyCriteria()
    appraisal: AppraisalSettings = AppraisalSettings()
    mass_bounds: MassBoundSettings = MassBoundSettings()

    @model_validator(mode="after")
    def _bodies_are_described(self) -> Self:
        for key, body in self.sought.items():
            if not body.has_contrast:
                raise ValueError(
                    f"{key}.density: give the body's density contrast in g/cm³ (--density), "
                    f"or {key}.susceptibility or {key}.magnetisation for magnetic data"
                )
        if len(self.sought) > MOST_BODIES:
            raise ValueError(f"bodies: there may be at most {MOST_BODIES}")
        if len(set(self.body_names)) < len(self.sought):
            raise ValueError("bodies: two have the same name")
        if self.mass_bounds.enabled and self.units != ["mGal"]:
            raise ValueError("mass_bounds.enabled: mass is bounded from gravity data alone")
        return self

    @model_validator(mode="after")
    def _host_is_possible(self) -> Self:
        if self.host == "auto" and self.solver.kind == "sampler" and (key := self._key_of_cells):
            raise ValueError(f"{key} belongs to host=uniform; leave out it or host=auto")
        if not self.is_synthetic and self.ground != GroundSettings():
            raise ValueError("ground: it describes a synthetic survey; for a file, see `host`")
        return self

    @classmethod
    def upgrade(cls, config: dict[str, Any], revision: int) -> dict[str, Any]:
        return {"host": "uniform"} | config

    @property
    def models_host(self) -> bool:
        """Whether the shape sampler runs, which infers the host; else a solver of cells does."""
        if self.solver.kind != "sampler" or self.host:
            return self.solver.kind == "sampler" and self.host == "auto"
        is_ideal = self.background == "none" or (self.is_synthetic and self.ground.is_ideal)
        return not (is_ideal or self._key_of_cells)

    @property
    def _key_of_cells(self) -> str | None:
        """A key that is given, and has a meaning only for cells in a uniform host."""
        solver, tolerance = self.solver, self.tolerance
        given = {
            "a tolerance": tolerance.is_given or tolerance.lower or tolerance.lower_factor,
            "noise.inflation": self.noise.inflation,
            "solver.compactness": solver.compactness is not None,
            "solver.allowance": solver.allowance is not None,
            "solver.likelihood=flat": solver.likelihood == "flat",
        }
        return next((key for key, value in given.items() if value), None)

    @property
    def gain(self) -> str:
        return self.criteria.gain or ("iou" if self.models_host else "overlap")

    @property
    def sought(self) -> dict[str, BodySettings]:
        """Every body in the order of its label, by the key that messages name it by."""
        listed = {f"bodies.{index}": body for index, body in enumerate(self.bodies)}
        return listed if listed and self.body == BodySettings() else {"body": self.body} | listed

    @property
    def units(self) -> list[str]:
        """The unit of each field that the bodies have: mGal, nT or both."""
        bodies = self.sought.values()
        has_field = {
            "mGal": any(body.density for body in bodies),
            "nT": any(body.is_magnetic for body in bodies),
        }
        return [unit for unit, present in has_field.items() if present]

    @property
    def is_synthetic(self) -> bool:
        return not (self.data.file or self.magnetics.data.file)

    @property
    def body_names(self) -> list[str]:
        return [body.name or str(number) for number, body in enumerate(self.sought.values(), 1)]

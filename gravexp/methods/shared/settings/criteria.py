"""How one support is picked, and what else is read from the ensemble."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from gravexp.experiment.settings.base import Settings, Span
from gravexp.experiment.settings.choices import CriterionName
from gravexp.methods.shared.settings.misfit_intervals import MisfitIntervals
from gravexp.methods.shared.settings.region import Region

Share = Annotated[float, Field(ge=0, le=1)]
Probability = Annotated[float, Field(gt=0, le=1)]
Dip = Annotated[float, Field(ge=20, le=90)]


class CriteriaSettings(Settings):
    names: tuple[CriterionName, ...] | None = None
    """The criteria that each pick a support; gravexp's own by default. Laplace always does."""
    gain: Literal["overlap", "iou", "coverage"] = "overlap"
    """What a pick gains: its overlap with the truth, or that over their union or the truth."""
    alpha: Share = 0.5
    """The weight of the worst case in the Hurwicz and Hodges–Lehmann criteria."""
    probabilities: Literal["equal", "likelihood", "zero_median"] = "equal"
    """The probabilities of the states, on top of the ensemble's own weights."""
    confidence: Probability = 0.9
    """The probability that Wald at confidence and the narrow subset keep."""
    group_alphas: Annotated[tuple[Share, ...], Field(min_length=1)] = (0.25, 0.75)
    """For grouped Hurwicz: the α of each group of supports, from the best-fitting to the worst."""


class AppraisalSettings(Settings):
    maps: bool = True
    """Whether to keep the preference and detection maps, the intervals and the drilling plan."""
    interval: Annotated[float, Field(gt=0, lt=1)] = 0.9
    """The probability that each interval holds."""
    misfit_intervals: MisfitIntervals = ()
    """For the preference map: nested `[least,greatest]` misfits in mGal or nT, narrowest first."""
    holes: Annotated[int, Field(ge=0, le=1000)] = 5
    """The most holes in the drilling plan."""
    hole_depth: PositiveFloat | None = None
    """The greatest length of a hole, in m; unlimited by default."""
    dips: Annotated[tuple[Dip, ...], Field(min_length=1, max_length=10)] | None = None
    """The dips that a hole may have, in degrees: `[90]`, or `[90,75,60,45]` with `keep_out`."""
    azimuths: Annotated[tuple[float, ...], Field(min_length=1, max_length=36)] | None = None
    """Those of inclined holes, from grid north: every 45°, or both ways along a profile."""
    keep_out: tuple[Region, ...] = ()
    """Regions with no collar in them. One with limits in depth is not drilled through either."""
    cost_per_metre: PositiveFloat | None = None
    """The cost of drilling a metre, in any currency."""
    cost_per_hole: NonNegativeFloat = 0.0
    """The cost of setting up at a site."""
    budget: PositiveFloat | None = None
    """The most that the plan's holes may cost together; in metres if no cost is given."""


class MassBoundSettings(Settings):
    """The least and greatest excess mass of any density distribution that fits, body or not."""

    enabled: bool = False
    """Whether to find them, by linear programming."""
    density: Span | None = None
    """The bounds on each cell's contrast, in g/cm³; by default 0 and the bodies' contrasts."""
    regions: tuple[Region, ...] = ()
    """Regions to bound one by one, besides the whole grid."""

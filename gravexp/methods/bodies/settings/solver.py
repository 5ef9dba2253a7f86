"""How the family of admissible supports is searched."""

from typing import Literal

from pydantic import NonNegativeFloat, PositiveInt

from gravexp.experiment.settings.base import Settings


class SolverSettings(Settings):
    """What is left out is chosen by the solver."""

    kind: Literal["sampler", "montage", "exhaustive"] = "sampler"
    """The search; set by `solver=sampler|montage|exhaustive`."""
    likelihood: Literal["gaussian", "flat"] | None = None
    """How supports are weighted by their fit: gaussian for the sampler, else flat, by default."""
    compactness: NonNegativeFloat | None = None
    """The penalty on each boundary face: automatic for the sampler, 0 for `exhaustive`."""
    allowance: bool | None = None
    """Whether the sampler refunds the faces that a body's size and elongation call for; by
    default it does, unless a compactness is given."""
    samples: PositiveInt | None = None
    """The most distinct draws that the sampler keeps, or how many supports montage aims for."""
    chains: PositiveInt | None = None
    """How many chains the sampler runs."""
    budget: PositiveInt | None = None
    """How many steps the sampler may take before it stops unconverged."""
    limits: bool = True
    """Whether the sampler also searches for the limits of the envelope and the core."""
    starts: PositiveInt | None = None
    """How many free starts montage makes."""
    passes: tuple[Literal["pinned", "forbidden"], ...] = ("pinned", "forbidden")
    """Montage's passes: from cells that no support holds, and without cells that all hold."""

    @property
    def chosen_likelihood(self) -> Literal["gaussian", "flat"]:
        """Montage gives every support the same weight, whatever is asked."""
        default: Literal["gaussian", "flat"] = "gaussian" if self.kind == "sampler" else "flat"
        return default if self.kind == "montage" else self.likelihood or default

"""How the family of admissible supports is searched."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat

from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.choices import SolverName


class SolverSettings(Settings):
    """What is left out is chosen by the solver."""

    kind: SolverName = "sampler"
    """The search; set by `solver=sampler|montage|exhaustive|simpeg`, or a plug-in's name."""
    likelihood: Literal["gaussian", "flat"] | None = None
    """How supports are weighted by their fit: gaussian for the sampler, else flat, by default."""
    compactness: NonNegativeFloat | None = None
    """The penalty on each boundary face: automatic for the sampler, 0 for `exhaustive`."""
    allowance: bool | None = None
    """Whether the sampler refunds the faces that a body's size and elongation call for; by
    default it does, unless a compactness is given."""
    samples: Annotated[int, Field(gt=0, le=200_000)] | None = None
    """The most distinct draws that the sampler keeps (1,000 with `host=auto`), or how many supports
    montage aims for."""
    chains: Annotated[int, Field(gt=0, le=256)] | None = None
    """How many chains the sampler runs."""
    budget: Annotated[int, Field(gt=0, le=10**13)] | None = None
    """How many steps the sampler may take before it stops unconverged. With `host=auto` they are
    gradient steps, of which far fewer are needed."""
    limits: bool = True
    """Whether the sampler also searches for the limits of the envelope and the core. It has no
    effect with `host=auto`."""
    consensus: bool = True
    """Whether the sampler adds the consensus of its draws to the candidates."""
    starts: Annotated[int, Field(gt=0, le=1_000_000)] | None = None
    """How many free starts montage makes."""
    passes: tuple[Literal["pinned", "forbidden"], ...] = ("pinned", "forbidden")
    """Montage's passes: from cells that no support holds, and without cells that all hold."""
    cut: Literal["mass", "half"] = "mass"
    """How a model with a contrast for each cell becomes a body: its cells of greatest contrast, as
    many as keep its mass, or those with over half of the body's contrast."""

    @property
    def chosen_likelihood(self) -> Literal["gaussian", "flat"]:
        """Only the sampler and the enumeration weigh supports by their fit."""
        default: Literal["gaussian", "flat"] = "gaussian" if self.kind == "sampler" else "flat"
        return self.likelihood or default if self.kind in ("sampler", "exhaustive") else "flat"

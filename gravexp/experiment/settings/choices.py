"""The types of the settings that name a plug-in, gravexp's own or a user's."""

from typing import Annotated

from pydantic import AfterValidator

from gravexp.plugins.registry import CRITERIA, NOISE_MODELS, SHAPE_FAMILIES, SOLVERS


def _family_or_any(name: str) -> str:
    return name if name == "any" else SHAPE_FAMILIES.choose(name)


SolverName = Annotated[str, AfterValidator(SOLVERS.choose)]
CriterionName = Annotated[str, AfterValidator(CRITERIA.choose)]
NoiseName = Annotated[str, AfterValidator(NOISE_MODELS.choose)]
FamilyName = Annotated[str, AfterValidator(_family_or_any)]

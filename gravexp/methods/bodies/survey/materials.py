"""What the bodies are made of, as far as the solvers need to know.

A solver gives each body one number, its contrast: the first that it has of density, susceptibility
and magnetisation. The others follow in proportion.
"""

from gravexp.methods.bodies.settings.body import BodySettings
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.shared.material import Material, vector_along
from gravexp.methods.shared.settings.contrasts import Contrast, span_of
from gravexp.physics.magnetics import DOWNWARD

_UNITS = {"density": "g/cm³", "susceptibility": "SI", "magnetisation": "A/m", "remanence": "A/m"}


def contrast_name(body: BodySettings) -> str:
    """The key that gives a body's contrast."""
    return next((name for name in _UNITS if getattr(body, name)), "density")


def contrast_unit(body: BodySettings) -> str:
    return _UNITS[contrast_name(body)]


def contrast_of(body: BodySettings) -> tuple[float, float]:
    """The range of a body's contrast."""
    remanent = body.remanence[0] if body.remanence else 0.0
    return span_of(body.density or body.susceptibility or body.magnetisation or remanent)


def extreme_contrasts(body: BodySettings) -> list[float]:
    """The least and greatest contrast that any of a body's cells may have."""
    factors = [factor for _, factor in body.depth_factors] or [1.0]
    contrasts = [contrast * factor for contrast in contrast_of(body) for factor in factors]
    return [min(contrasts), max(contrasts)]


def material_of(body: BodySettings) -> Material:
    """What a body is made of for each unit of its contrast. A direction not yet found is down."""
    contrast, vector = _middle(contrast_of(body)), None
    if body.magnetisation:
        vector = vector_along(_middle(body.magnetisation) / contrast, body.direction or DOWNWARD)
    elif body.remanence:
        vector = vector_along(body.remanence[0] / contrast, body.remanence[1:])
    return Material(float(bool(body.density)), _middle(body.susceptibility) / contrast, vector)


def middle_material(body: BodySettings) -> Material:
    """What a body is made of at the middle of its range of contrast."""
    return material_of(body).times(_middle(contrast_of(body)))


def true_material(body: BodySettings) -> Material:
    """What its synthetic truth is made of."""
    true = body.model_copy(update={"direction": body.truth.direction or body.direction})
    return middle_material(true).times(body.truth.contrast_factor)


def materials(settings: BodiesSettings) -> list[Material]:
    """The distinct materials, each of which needs a sensitivity matrix of its own."""
    return list(dict.fromkeys(material_of(body) for body in settings.sought.values()))


def _middle(contrast: Contrast | None) -> float:
    return sum(span_of(contrast or 0.0)) / 2

"""What the bodies are made of, as far as the solvers need to know."""

from gravexp.methods.bodies.settings.body import BodySettings
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.shared.material import Material
from gravexp.methods.shared.settings.contrasts import span_of


def contrast_of(body: BodySettings) -> tuple[float, float]:
    """The range of a body's density if it has one, else of its susceptibility."""
    return span_of(body.density or body.susceptibility or 0.0)


def extreme_contrasts(body: BodySettings) -> list[float]:
    """The least and greatest contrast that any of a body's cells may have."""
    factors = [factor for _, factor in body.depth_factors] or [1.0]
    contrasts = [contrast * factor for contrast in contrast_of(body) for factor in factors]
    return [min(contrasts), max(contrasts)]


def material_of(body: BodySettings) -> Material:
    """What a body is made of for each unit of its contrast."""
    if body.density is None:
        return Material(0.0, 1.0)
    return Material(1.0, sum(span_of(body.susceptibility or 0.0)) / sum(span_of(body.density)))


def middle_material(body: BodySettings) -> Material:
    """What a body is made of at the middle of its range of contrast."""
    return material_of(body).times(sum(contrast_of(body)) / 2)


def materials(settings: BodiesSettings) -> list[Material]:
    """The distinct materials, each of which needs a sensitivity matrix of its own."""
    return list(dict.fromkeys(material_of(body) for body in settings.sought.values()))

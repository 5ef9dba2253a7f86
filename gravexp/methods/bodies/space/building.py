"""From a survey to its scene: choosing the background and the grid."""

from collections.abc import Mapping
from dataclasses import replace

from gravexp.methods.bodies.settings.method import BodyBackground
from gravexp.methods.bodies.space.box_fit import fit_boxes
from gravexp.methods.bodies.space.furnishing import furnish
from gravexp.methods.bodies.space.gridding import Layout, build_grid
from gravexp.methods.bodies.space.layouts import layout_around, layout_under
from gravexp.methods.bodies.space.mesh import mesh_grid
from gravexp.methods.bodies.space.scene import Scene
from gravexp.methods.bodies.survey.preparing import PreparedSurvey


def lay_out_scene(survey: PreparedSurvey, files: Mapping[str, bytes]) -> Scene:
    """What is left of the grid to choose lies under a synthetic survey, or around fitted boxes."""
    settings, observations = survey.settings, survey.observations
    if settings.is_synthetic:
        background = settings.background or ("none" if settings.ground.is_ideal else "linear")
        return _scene(survey, files, background, None)
    background, box_fit = fit_boxes(survey.without_blunders, settings, settings.background)
    is_automatic = not settings.grid.is_complete(observations.stations.shape[1])
    layout = layout_around(box_fit, observations, settings) if is_automatic else None
    scene = _scene(survey, files, background, layout)
    return replace(scene, box_fit=box_fit, layout=layout, free_directions=survey.free_directions)


def _scene(
    survey: PreparedSurvey,
    files: Mapping[str, bytes],
    background: BodyBackground,
    layout: Layout | None,
) -> Scene:
    settings, observations, wanted = survey.settings, survey.observations, survey.settings.grid
    if wanted.mesh:
        grid, notes = mesh_grid(wanted.mesh, wanted, files, observations.stations.shape[1])
    else:
        grid, notes = build_grid(wanted, layout or layout_under(observations, settings)), []
    space, priors, truth = furnish(grid, settings, observations)
    all_notes = (*survey.notes, *notes)
    return Scene(settings, observations, background, space, priors, truth=truth, notes=all_notes)

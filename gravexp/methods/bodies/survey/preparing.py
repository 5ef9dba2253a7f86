"""A survey made ready to invert: read or laid out, checked, and with its holes placed."""

from collections.abc import Mapping
from dataclasses import dataclass

from gravexp.methods.bodies.priors.drillholes import with_all_holes
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.methods.bodies.survey import checks
from gravexp.methods.bodies.survey.known_bodies import without_known
from gravexp.methods.bodies.survey.measured import read_observations
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.bodies.survey.remanence import free_directions, with_directions
from gravexp.methods.bodies.survey.spikes import despiked, warn_of_spikes
from gravexp.methods.bodies.survey.synthetic import blank_observations
from gravexp.store.records import Note


@dataclass(frozen=True)
class PreparedSurvey:
    settings: BodiesSettings
    """With every hole in its priors, and a first direction for each of `free_directions`."""
    observations: Observations
    without_blunders: Observations
    """For the fits that prepare for the sampler, which a blunder that it will see to must not
    mislead. In a uniform host they are `observations`."""
    notes: list[Note]
    free_directions: tuple[int, ...] = ()


def prepare_survey(settings: BodiesSettings, files: Mapping[str, bytes]) -> PreparedSurvey:
    """The survey in `data.file`, or if there is none, a synthetic one whose values are zero."""
    if not settings.is_synthetic:
        return _measured(settings, files)
    observations = blank_observations(settings, files)
    settings, notes = _with_holes(settings, files, observations)
    return PreparedSurvey(settings, observations, observations, notes)


def _measured(settings: BodiesSettings, files: Mapping[str, bytes]) -> PreparedSurvey:
    observations, notes = read_observations(settings, files)
    observations = without_known(observations, settings.priors.known)
    checks.refuse_too_few_stations(observations, settings.background or "constant")
    steady = despiked(observations) if settings.models_host else observations
    checks.refuse_impossible_amplitude(steady, settings)
    free = free_directions(settings)
    settings, direction_notes = with_directions(settings, steady)
    settings, hole_notes = _with_holes(settings, files, observations)
    notes += hole_notes + checks.check_sign(steady, settings) + direction_notes
    if not settings.models_host:
        notes += warn_of_spikes(observations)
    return PreparedSurvey(settings, observations, steady, notes, free)


def _with_holes(
    settings: BodiesSettings, files: Mapping[str, bytes], observations: Observations
) -> tuple[BodiesSettings, list[Note]]:
    names = [body.name for body in settings.sought.values() if body.name]
    placement, footprint = observations.placement, observations.footprint
    priors, notes = with_all_holes(settings.priors, names, files, placement, footprint)
    return settings.model_copy(update={"priors": priors}), notes

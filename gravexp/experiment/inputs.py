"""Surveys, topography and meshes, from the file contents that a trial is given."""

from collections.abc import Mapping

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.decoding import decode_text
from gravexp.formats.files import errors_in
from gravexp.formats.georeferencing.topography import read_elevations
from gravexp.formats.meaning.labels import Kind
from gravexp.formats.reading import read_survey
from gravexp.formats.survey import Survey
from gravexp.formats.ubc import Mesh, read_mesh
from gravexp.store.records import Note

_FEWEST_STATIONS = 3
_FIELDS = {"mGal": "gravity", "nT": "magnetic"}


def load_survey(settings: DataSettings, files: Mapping[str, bytes], unit: str = "mGal") -> Survey:
    """The survey in `settings.file`, which must be in `unit` if it states one.

    Pass it to `require_anomaly` before inverting it.
    """
    path = _path(settings)
    assumes_nt = unit == "nT" and settings.value_unit is None
    options = settings.model_copy(update={"value_unit": "nT"}) if assumes_nt else settings
    with errors_in(path):
        reading = read_survey(files[path], options)
    kind, labelled = reading.roles["value"].meaning
    says_gravity = labelled.base == "mGal" if labelled else kind is Kind.GRAVITY
    found = "mGal" if assumes_nt and says_gravity else reading.survey.unit
    if found != unit:
        raise InputError(
            f"{path} holds {_FIELDS[found]} data, where {_FIELDS[unit]} data are expected. A "
            "density goes with gravity, and a susceptibility with magnetics. Choose another "
            f"column with data.value, or overrule the file with data.value_unit={unit}."
        )
    return reading.survey


def require_anomaly(survey: Survey) -> None:
    """Refuse absolute values, units that are in doubt, and a survey with nothing to explain."""
    if survey.doubts:
        raise InputError(" ".join(survey.doubts))
    places = len(np.unique(survey.stations, axis=0))
    if places < _FEWEST_STATIONS:
        raise InputError(
            f"An inversion needs at least {_FEWEST_STATIONS} stations, and the survey has "
            f"{places}. `gravexp inspect` shows how its file was read."
        )
    if np.ptp(survey.values) == 0:
        raise InputError(
            f"Every value is {survey.values[0]:g}, so there is no anomaly. Choose another column "
            "with data.value."
        )


def load_elevations(
    settings: DataSettings, files: Mapping[str, bytes], survey: Survey, key: str = "data"
) -> Floats:
    """Ground points x, (y,) z in the survey's coordinates (m). `key` is where `settings` stand."""
    path = _path(settings)
    with errors_in(path, key):
        return read_elevations(files[path], settings, survey)


def load_mesh(path: str, files: Mapping[str, bytes]) -> Mesh:
    """The UBC mesh in a file."""
    with errors_in(path):
        return read_mesh(decode_text(files[path]).text)


def _path(settings: DataSettings) -> str:
    if settings.file is None:
        raise InputError("data.file: name the file to read.")
    return settings.file


def reading_notes(*surveys: Survey) -> list[Note]:
    """What was assumed, skipped or doubted in reading, each said once."""
    notes = (
        Note(text, "warning" if text in survey.warnings else "info")
        for survey in surveys
        for text in survey.notes
    )
    return list(dict.fromkeys(notes))

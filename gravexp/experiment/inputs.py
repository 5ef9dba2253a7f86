"""Surveys, topography and meshes, from the file contents that a trial is given."""

import shlex
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.archives import unpack
from gravexp.formats.decoding import decode_text
from gravexp.formats.files import errors_in
from gravexp.formats.georeferencing.topography import read_elevations
from gravexp.formats.observed import ObservedGravity, read_observed
from gravexp.formats.reading import Reading, read_gradients, read_survey
from gravexp.formats.survey import Survey
from gravexp.formats.ubc import Mesh, read_mesh
from gravexp.store.records import Note

_FEWEST_STATIONS = 3
_FIELDS = {"mGal": "gravity", "nT": "magnetic", "Eotvos": "gravity gradient"}


def load_survey(settings: DataSettings, files: Mapping[str, bytes], unit: str = "mGal") -> Survey:
    """The survey in `settings.file`, which must be in `unit` if it states one.

    Pass it to `require_anomaly` before inverting it.
    """
    return _require_unit(load_reading(settings, files, unit).survey, [unit], _path(settings))


def load_with_gradients(settings: DataSettings, files: Mapping[str, bytes]) -> list[Survey]:
    """The file's gravity, if it has any, and then each component of its gradient."""
    path, first = _path(settings), load_reading(settings, files)
    with errors_in(path):
        others = read_gradients(files[path], settings, first)
    return [_require_unit(each, ["mGal", "Eotvos"], path) for each in (first.survey, *others)]


def load_reading(settings: DataSettings, files: Mapping[str, bytes], unit: str = "mGal") -> Reading:
    """The file as it is read when data in `unit` are expected, whatever it turns out to hold."""
    path = _path(settings)
    with errors_in(path):
        return read_survey(files[path], settings, "magnetic" if unit == "nT" else "anomaly")


def load_observed(settings: DataSettings, files: Mapping[str, bytes]) -> ObservedGravity:
    """The observed gravity in `settings.file`, for its reduction."""
    path = _path(settings)
    with errors_in(path):
        return read_observed(files[path], settings)


def _require_unit(survey: Survey, units: list[str], path: str) -> Survey:
    if survey.unit not in units:
        raise InputError(
            f"{path} holds {_FIELDS[survey.unit]} data, where {_FIELDS[units[0]]} data are "
            "expected. A density goes with gravity, and a susceptibility with magnetics. Choose "
            f"another column with data.value, or overrule the file with data.value_unit={units[0]}."
        )
    return named_in_doubts(survey, path)


def named_in_doubts(survey: Survey, path: str) -> Survey:
    """With the file's own name in the commands that its doubts give."""
    doubts = (doubt.replace(" FILE ", f" {shlex.quote(path)} ") for doubt in survey.doubts)
    return replace(survey, doubts=tuple(doubts))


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
        return read_mesh(decode_text(unpack(files[path]).content).text)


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

"""The `data.*` keys: a survey file, and how to read it."""

from gravexp.experiment.settings.base import FilePath, Settings
from gravexp.formats.options import ReadOptions


class DataSettings(ReadOptions, Settings):
    file: FilePath | None = None
    """The file to read; its format is recognised by its content."""

"""The stations of a synthetic survey."""

from pydantic import PositiveFloat

from gravexp.experiment.settings.base import Settings, Span


class SurveySettings(Settings):
    """Evenly spaced stations, used when there is no `data.file`."""

    x: Span = (0.0, 2000.0)
    """The first and last station along x, in m."""
    y: Span | None = None
    """The same along y, for a map; without it the survey is a profile."""
    spacing: PositiveFloat = 50.0
    """The distance between stations, in m. They stand on the ground, or at its clearance. A
    profile may have 20,000 of them, and a map 250,000."""

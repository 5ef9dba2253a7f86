"""Gravity gradients, alone or beside g_z."""

from typing import Literal

from pydantic import PositiveFloat

from gravexp.experiment.settings.base import Settings
from gravexp.physics.gradients import Axes

Component = Literal["z", "xx", "xy", "xz", "yy", "yz", "zz", "uv"]


class GradientSettings(Settings):
    """Used when the survey holds components of the gradient tensor, in Eötvös."""

    axes: Axes | None = None
    """What x, y and z mean in `Gxz` and the like: `end` is east, north, down. By default that,
    unless the data clearly fit `ned` or `enu` better."""
    noise: PositiveFloat | None = None
    """The standard deviation of the gradients in Eötvös, where `noise.level` is that of g_z."""
    synthetic: tuple[Component, ...] = ()
    """The components that a synthetic survey measures, such as `[z,zz]`; g_z alone by default."""

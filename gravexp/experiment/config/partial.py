"""Overrides for the commands that take a single group of keys."""

from collections.abc import Sequence
from typing import Any

from gravexp.experiment.config.composition import read_overrides
from gravexp.experiment.settings.base import Settings
from gravexp.experiment.settings.data import DataSettings
from gravexp.experiment.settings.run import StyleSettings


class _OnlyData(Settings):
    data: DataSettings


class _OnlyStyle(Settings):
    style: StyleSettings = StyleSettings()


def read_data_settings(overrides: Sequence[str], **keys: Any) -> DataSettings:
    return read_overrides(_OnlyData, overrides, {"data": keys}).data


def read_style(overrides: Sequence[str]) -> dict[str, Any]:
    """Only the keys that are given, to be laid over a run's own style."""
    return read_overrides(_OnlyStyle, overrides).style.model_dump(mode="json", exclude_unset=True)

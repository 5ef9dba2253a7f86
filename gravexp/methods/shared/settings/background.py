"""The regional fields that every method can fit."""

from typing import Literal

BackgroundName = Literal["none", "constant", "linear"]

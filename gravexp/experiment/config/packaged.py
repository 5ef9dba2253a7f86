"""The configs that ship with gravexp, composed by Hydra.

Hydra sees only these files and the names of their groups. What a user writes is laid on top
afterwards, out of reach of its path grammar, search path and plugins.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import cast

from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from omegaconf import OmegaConf

from gravexp.experiment.config.tree import Tree

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel holds conf/ inside the package, and a checkout beside it.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
NOTHING = "[]"
"""Hydra's way to choose no file of a group, whatever the experiment chooses."""


@cache
def groups() -> dict[str, list[str]]:
    """The choices that each group offers."""
    folders = sorted(folder for folder in CONF.iterdir() if folder.is_dir())
    return {folder.name: sorted(file.stem for file in folder.glob("*.yaml")) for folder in folders}


def compose_packaged(choices: Mapping[str, str]) -> Tree:
    """The root config with these choices of groups, each of which must be packaged."""
    return deepcopy(_compose(tuple(f"{group}={choice}" for group, choice in choices.items())))


@cache
def _compose(overrides: tuple[str, ...]) -> Tree:
    with _hydra_to_ourselves(), initialize_config_dir(str(CONF), version_base="1.3"):
        return cast(Tree, OmegaConf.to_container(compose("config", list(overrides))))


@contextmanager
def _hydra_to_ourselves() -> Iterator[None]:
    """Hydra is a singleton, and the program that calls us may be a Hydra application too."""
    theirs = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        yield
    finally:
        GlobalHydra.instance().hydra = theirs

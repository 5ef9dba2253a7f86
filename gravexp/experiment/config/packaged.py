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

from gravexp.errors import InputError
from gravexp.experiment.config.schema import did_you_mean
from gravexp.experiment.config.tree import Tree

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel holds conf/ inside the package, and a checkout beside it.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


@cache
def groups() -> dict[str, list[str]]:
    """The choices that each group offers."""
    folders = sorted(folder for folder in CONF.iterdir() if folder.is_dir())
    return {folder.name: sorted(file.stem for file in folder.glob("*.yaml")) for folder in folders}


def describe_experiments() -> dict[str, str]:
    """Each packaged experiment, with the first sentence of the comment that opens its file."""
    descriptions = {}
    for name in groups()["experiment"]:
        lines = (CONF / "experiment" / f"{name}.yaml").read_text("utf-8").splitlines()
        comment = " ".join(line[1:].strip() for line in lines[1:] if line.startswith("#"))
        descriptions[name] = comment.split(". ")[0].rstrip(".")
    return descriptions


def compose_packaged(choices: Mapping[str, str]) -> Tree:
    """The root config with these choices of groups."""
    for group, choice in choices.items():
        if choice not in groups()[group]:
            raise _no_such_choice(group, choice)
    return deepcopy(_compose(tuple(f"{group}={choice}" for group, choice in choices.items())))


def _no_such_choice(group: str, choice: str) -> InputError:
    offered = groups()[group]
    if "," in choice:
        advice = " To sweep several, add -m."
    elif choice.lstrip("-")[:1].isdecimal():
        advice = f" A number belongs to one of its keys: {group}.KEY={choice}."
    else:
        advice = did_you_mean(choice, offered)
    own = ", or give a file of your own as `gravexp run FILE.yaml`" if group == "experiment" else ""
    return InputError(
        f"{group}: there is no {choice!r}.{advice} Choose from {', '.join(offered)}{own}."
    )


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

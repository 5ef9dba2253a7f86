"""What `group=NAME` may choose: a user's own file, a packaged one, or a plug-in."""

import logging
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from pathlib import Path

from gravexp.errors import InputError
from gravexp.experiment.config import packaged
from gravexp.experiment.config.schema import did_you_mean
from gravexp.plugins.registry import NOISE_MODELS, SOLVERS

SUFFIXES = (".yaml", ".yml")
PLUGIN_GROUPS = {"solver": SOLVERS, "noise": NOISE_MODELS}
"""The groups in which a plug-in needs no file: `solver=NAME` sets `solver.kind`."""


@dataclass(frozen=True)
class Library:
    folders: tuple[Path, ...] = ()
    """Each holds a folder for each group. The first that has a choice wins."""
    named: tuple[Path, ...] = ()
    """Those that the user named. Only they win over the packaged configs: one that merely lies
    about may belong to another Hydra application."""

    @classmethod
    def around(
        cls, named: Iterable[str | os.PathLike[str]] = (), files: Iterable[str] = ()
    ) -> "Library":
        """The named folders, then conf/ or the groups beside each config file, then ./conf."""
        given = [_expanded(folder) for folder in named]
        if absent := next((each for each in given if not os.path.isdir(each)), None):  # noqa: PTH112
            raise InputError(f"--config-dir: there is no folder {absent}.")
        homes = [_expanded(file).parent for file in files]
        beside = [folder for home in homes for folder in (home / "conf", home)]
        found = dict.fromkeys([*given, *beside, Path("conf")])
        return cls(tuple(each for each in found if os.path.isdir(each)), tuple(given))  # noqa: PTH112

    def own_file(self, group: str, choice: str) -> Path | None:
        """None if the user has none, or the packaged one is meant."""
        if not (group.isidentifier() and re.fullmatch(r"\w[\w+. /-]{0,200}", choice)):
            return None
        files = (each / group / (choice + end) for each in self.folders for end in SUFFIXES)
        file = next(filter(os.path.isfile, files), None)
        ours = packaged.CONF / group / f"{choice}.yaml"
        if file is None or not ours.is_file():
            return file
        if file.read_bytes() == ours.read_bytes():
            return None
        if file.parents[1] in self.named:
            return file
        _warn_of_namesake(file.absolute())
        return None

    def groups(self) -> list[str]:
        own = (file.parent.name for file in self._files("*"))
        return sorted({*packaged.groups(), *filter(str.isidentifier, own)})

    def choices(self, group: str) -> list[str]:
        plugins = PLUGIN_GROUPS[group].known if group in PLUGIN_GROUPS else {}
        own = (file.stem for file in self._files(group))
        named = (name for name, plugin in plugins.items() if plugin.source)
        return sorted({*packaged.groups().get(group, []), *own, *named})

    def experiments(self) -> dict[str, str]:
        """Each with the first sentence of the comment that opens its file."""
        described = {}
        for name in self.choices("experiment"):
            file = (
                self.own_file("experiment", name) or packaged.CONF / "experiment" / f"{name}.yaml"
            )
            comment = " ".join(line for line in opening_comment(file) if "@package" not in line)
            described[name] = comment.split(". ")[0].rstrip(".")
        return described

    def no_such_choice(self, group: str, choice: str) -> InputError:
        offered = self.choices(group)
        if "," in choice:
            advice = " To sweep several, add -m."
        elif choice.lstrip("-")[:1].isdecimal():
            advice = f" A number belongs to one of its keys: {group}.KEY={choice}."
        else:
            advice = did_you_mean(choice, offered)
        own = f"write conf/{group}/NAME.yaml"
        if group == "experiment":
            own += " or give a file of your own as `gravexp run FILE.yaml`"
        elif group in PLUGIN_GROUPS:
            own = f"load your own {PLUGIN_GROUPS[group].kind} with --plugin FILE"
        return InputError(
            f"{group}: there is no {choice!r}.{advice} Choose from {', '.join(offered)}, or {own}."
        )

    def _files(self, group: str) -> list[Path]:
        patterns = [f"{group}/*{suffix}" for suffix in SUFFIXES]
        return [file for each in self.folders for form in patterns for file in each.glob(form)]


PACKAGED = Library()


def opening_comment(file: Path) -> list[str]:
    lines = filter(None, file.read_text("utf-8-sig", errors="replace").splitlines())
    return [line[1:].strip() for line in takewhile(lambda line: line.startswith("#"), lines)]


@cache
def _warn_of_namesake(file: Path) -> None:
    logging.getLogger(__name__).warning(
        "Warning: %s is passed over for gravexp's own of that name. Rename it, or give its "
        "folder with --config-dir.",
        file,
    )


def _expanded(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(path))  # noqa: PTH111  it never raises

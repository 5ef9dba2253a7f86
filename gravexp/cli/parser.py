"""Reading a command line. Nothing heavy is imported here."""

import argparse
import os
import re
import shlex
from difflib import get_close_matches
from typing import Any, NoReturn

import gravexp
from gravexp.cli.commands import GROUPS
from gravexp.cli.commands.starting import FLAG_KEYS
from gravexp.cli.declaring import Commands
from gravexp.errors import InputError

_FLAGS_WITH_VALUES = {"--db", "--tag", "--plugin", "--config-dir", "--magnetization"} | {
    f"--{flag}" for flag in FLAG_KEYS
}
_OVERVIEW = """\
examples:
  gravexp invert profile.csv --density 0.3 --noise 0.02
  gravexp run experiment=criteria_study
  gravexp export last --to bodies.npz

RUN is an id, a name or `last`. `gravexp COMMAND --help` says more.
The exit code is 0 on success, 2 for bad input, and 1 otherwise."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**options, formatter_class=formatter, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> NoReturn:
        print(f"gravexp {gravexp.__version__}")
        parser.exit()


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    """Flags may stand anywhere, even before the command."""
    parser, commands = build_parser()
    rest = _attach_values(_one_flag_a_plugin(argv))
    name = next((word for word in rest if not word.startswith("-")), None)
    if name is None:
        parser.parse_args(rest or ["--help"])
        parser.error("name a command")
    if name not in commands:
        near = "".join(f" (did you mean {word}?)" for word in get_close_matches(name, commands, 1))
        parser.error(f"there is no command {name!r}{near}")
    rest.remove(name)
    known = argparse.Namespace(command=name, command_line=shlex.join(["gravexp", *argv]))
    arguments, unknown = commands[name].parse_known_intermixed_args(rest, known)
    if unknown:
        hint = "; settings are written key=value" if name in ("run", "invert") else ""
        commands[name].error(f"{name} takes no {unknown[0]}{hint}")
    if "file" in arguments:
        _find_file(arguments)
    return arguments


def _find_file(arguments: argparse.Namespace) -> None:
    """FILE may follow overrides as well as lead them."""
    words = [arguments.file, *arguments.overrides]
    files = (word for word in words if not re.match(r"[+\w.]+=", word) or os.path.exists(word))  # noqa: PTH110
    arguments.file = next(files, arguments.file)
    words.remove(arguments.file)
    arguments.overrides = words


def _one_flag_a_plugin(argv: list[str]) -> list[str]:
    """`--plugin a.py b.py` names two, whereas in `--plugin a.py last` the second word is a run."""
    words: list[str] = []
    for word in argv:
        is_further = words[-2:-1] == ["--plugin"] and word.endswith(".py") and "=" not in word
        words += ["--plugin", word] if is_further else [word]
    return words


def _attach_values(argv: list[str]) -> list[str]:
    """`--density -1e-1` becomes `--density=-1e-1`, or argparse would take the value for a flag."""
    words: list[str] = []
    for word in argv:
        if words and words[-1] in _FLAGS_WITH_VALUES and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def build_parser() -> tuple[_Parser, dict[str, argparse.ArgumentParser]]:
    """The parser of the program, and that of each command."""
    parser = _Parser(
        prog="gravexp",
        description="Find, store and appraise the whole family of bodies that fit an anomaly.",
        epilog=_OVERVIEW,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version and exit")
    commands = Commands(parser)
    for group in GROUPS:
        group.declare(commands)
    return parser, commands.added.choices

"""The commands, their flags and their help. Nothing heavy is imported here."""

import argparse
import os
import re
import shlex
from difflib import get_close_matches
from importlib.metadata import version
from typing import Any, NoReturn

from gravexp.errors import InputError

_NUMERIC_FLAGS = ("--density", "--susceptibility", "--noise")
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


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    """Flags may stand anywhere, even before the command."""
    parser, commands = _build_parser()
    rest = _attach_values(argv)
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


def _attach_values(argv: list[str]) -> list[str]:
    """`--density -1e-1` becomes `--density=-1e-1`, or argparse would take the value for a flag."""
    words: list[str] = []
    for word in argv:
        if words and words[-1] in ("--db", *_NUMERIC_FLAGS) and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


class _Commands:
    def __init__(self, parser: argparse.ArgumentParser) -> None:
        self.added = parser.add_subparsers(title="commands", metavar="COMMAND")

    def add(
        self, name: str, summary: str, *examples: str, run: bool = False, keys: str = ""
    ) -> argparse.ArgumentParser:
        """A command that may take a RUN, and `key=value` overrides that `keys` describes."""
        lines = [f"  gravexp {name} {example}".rstrip() for example in examples]
        command = self.added.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="\n".join(["examples:", *lines]) if lines else None,
        )
        command.add_argument(
            "--db",
            metavar="PATH_OR_URL",
            help="the database; by default $GRAVEXP_DB, else runs/results.db",
        )
        if run:
            command.add_argument("run", metavar="RUN", help="an id, a name or `last`")
        if keys:
            _add_overrides(command, keys)
        return command


def _add_overrides(command: argparse.ArgumentParser, summary: str) -> None:
    command.add_argument("overrides", nargs="*", default=[], metavar="key=value", help=summary)


def _build_parser() -> tuple[_Parser, dict[str, argparse.ArgumentParser]]:
    parser = _Parser(
        prog="gravexp",
        description="Find, store and appraise the whole family of bodies that fit an anomaly.",
        epilog=_OVERVIEW,
    )
    parser.add_argument("--version", action="version", version=f"gravexp {version('gravexp')}")
    commands = _Commands(parser)
    _add_starting_commands(commands)
    _add_reading_commands(commands)
    _add_managing_commands(commands)
    return parser, commands.added.choices


def _add_starting_commands(commands: _Commands) -> None:
    invert = commands.add(
        "invert",
        "find the bodies that fit a survey file",
        "profile.csv --density -0.15 --noise 1 data.length_unit=km",
        "map.xyz --density 0.2:0.4 grid.cell=100 'grid.z=[-2000,0]'",
        "aeromag.obs --susceptibility 0.05",
        "profile.csv --density 0.2,0.3,0.4 -m",
    )
    invert.add_argument("file", metavar="FILE", help="the survey, in any format that it reads")
    _add_overrides(invert, "settings, or a YAML file of them")
    invert.add_argument(
        "--density", metavar="G_CM3", help="the density contrast in g/cm³, or a range LOW:HIGH"
    )
    invert.add_argument(
        "--susceptibility", metavar="SI", help="the susceptibility contrast, or a range LOW:HIGH"
    )
    invert.add_argument(
        "--noise",
        metavar="MGAL",
        help="the data's standard deviation, in mGal or nT; by default from the file or the fit",
    )
    run = commands.add(
        "run",
        "run an experiment, or your own YAML config",
        "experiment=criteria_study trials=20 seed=1",
        "my_study.yaml solver=montage name=first-try",
        "experiment=synthetic noise.relative=0.01,0.05 solver=montage,sampler -m",
        "experiment=intrusion --cfg job",
        keys="experiment=NAME or FILE.yaml, then any settings",
    )
    for command in (invert, run):
        command.add_argument(
            "-m", "--multirun", action="store_true", help="sweep every key given as a,b,c"
        )
        command.add_argument(
            "-c", "--cfg", choices=["job"], help="print the resolved config, and run nothing"
        )
    commands.add("experiments", "list the packaged experiments and config groups")
    inspect = commands.add(
        "inspect",
        "show how a survey file is read",
        "survey.xlsx",
        "survey.txt --csv data.value=Bouguer data.length_unit=km",
    )
    inspect.add_argument("file", metavar="FILE", help="the survey")
    _add_overrides(inspect, "data.* settings")
    inspect.add_argument("--csv", action="store_true", help="print x[,y],z,value in m and mGal")


def _add_reading_commands(commands: _Commands) -> None:
    ls = commands.add("ls", "list the stored runs")
    ls.add_argument("--json", action="store_true", help="print one JSON list")
    show = commands.add(
        "show", "say what a run chose and found", "last --all", "7 --cfg job > again.yaml", run=True
    )
    show.add_argument("--all", action="store_true", help="add its tables, picks and metrics")
    show.add_argument("--trial", type=int, metavar="N", help="one trial, numbered from 0")
    show.add_argument("-c", "--cfg", choices=["job"], help="print its config instead")
    styles = "style.* settings"
    report = commands.add(
        "report",
        "write a run's report",
        "last --out paper style.language=ru",
        run=True,
        keys=styles,
    )
    compare = commands.add("compare", "compare runs, or the whole sweep of one run", "3 4", "last")
    compare.add_argument("runs", nargs="+", metavar="RUN", help=f"runs, and any {styles}")
    compare.add_argument(
        "--metric", metavar="NAME", help="what to judge the runs by; by default IoU with the truth"
    )
    for command in (report, compare):
        command.add_argument("--out", metavar="DIR", help="by default a folder under reports/")
    export = commands.add(
        "export", "write a trial's results to a file", "last --to bodies.npz", run=True
    )
    export.add_argument(
        "--to", required=True, metavar="FILE", help="the format follows the extension"
    )
    export.add_argument("--trial", type=int, default=0, metavar="N", help="by default 0, the first")


def _add_managing_commands(commands: _Commands) -> None:
    keys = "workers, executor or report; nothing else can change"
    commands.add(
        "resume", "finish an interrupted run, and its sweep", "last workers=4", run=True, keys=keys
    )
    commands.add(
        "rerun", "repeat a run from the database, and say whether it matched", run=True, keys=keys
    )
    name = commands.add("name", "give a run a name", "last weardale-deep", run=True)
    name.add_argument("name", metavar="NAME", help="the new name; '' takes it away")
    delete = commands.add("delete", "remove runs from the database", "3 4")
    delete.add_argument("runs", nargs="+", metavar="RUN", help="ids, names or `last`")

"""Declaring a command, and the arguments that several commands share."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gravexp.store.database import Database

STYLE_KEYS = "style.* settings"


class Commands:
    def __init__(self, parser: argparse.ArgumentParser) -> None:
        self.added = parser.add_subparsers(title="commands", metavar="COMMAND")

    def add(
        self,
        action: Callable[[argparse.Namespace], None],
        summary: str,
        *examples: str,
        run: bool = False,
        keys: str = "",
        plugins: bool = False,
    ) -> argparse.ArgumentParser:
        """A command named after its action. It may take a RUN, `key=value` overrides that `keys`
        describes, and plug-ins."""
        name = action.__name__.rstrip("_")
        lines = [f"  gravexp {name} {example}".rstrip() for example in examples]
        command = self.added.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog="\n".join(["examples:", *lines]) if lines else None,
        )
        command.set_defaults(action=action)
        command.add_argument(
            "--db",
            metavar="PATH_OR_URL",
            help="the database; by default $GRAVEXP_DB, else runs/results.db",
        )
        if run:
            command.add_argument("run", metavar="RUN", help="an id, a name or `last`")
        if keys:
            add_overrides(command, keys)
        if plugins:
            _add_plugins(command)
        return command


def add_overrides(command: argparse.ArgumentParser, summary: str) -> None:
    command.add_argument("overrides", nargs="*", default=[], metavar="key=value", help=summary)


def add_config_folders(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-cd",
        "--config-dir",
        action="append",
        default=[],
        metavar="DIR",
        help="a folder of your own config groups, besides ./conf",
    )


def open_database(arguments: argparse.Namespace) -> "Database":
    from gravexp.store.database import Database

    return Database(arguments.db)


def _add_plugins(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE_OR_MODULE",
        help="Python code with your own solver, criterion, noise model, shapes or method",
    )

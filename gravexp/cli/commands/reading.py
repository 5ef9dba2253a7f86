"""`ls` and `show`: reading runs on the screen."""

import json
from argparse import Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from gravexp.cli.commands.starting import print_configs
from gravexp.cli.declaring import Commands, open_database

if TYPE_CHECKING:
    from gravexp.store.records import RunInfo


def declare(commands: Commands) -> None:
    command = commands.add(ls, "list the stored runs")
    command.add_argument("--json", action="store_true", help="print one JSON list")

    command = commands.add(
        show, "say what a run chose and found", "last --all", "7 --cfg job > again.yaml", run=True
    )
    command.add_argument("--all", action="store_true", help="add its tables, picks and metrics")
    command.add_argument("--trial", type=int, metavar="N", help="one trial, numbered from 0")
    command.add_argument("-c", "--cfg", choices=["job"], help="print its config instead")


def ls(arguments: Namespace) -> None:
    from gravexp.api.summary import list_runs

    with open_database(arguments) as database:
        runs = database.runs()
    if arguments.json:
        print(json.dumps([_json_row(run) for run in runs], indent=2))
    else:
        print(list_runs(runs) if runs else f"There are no runs in {database.location}.")


def show(arguments: Namespace) -> None:
    from gravexp.api.summary import describe_run

    with open_database(arguments) as database:
        info = database.run(arguments.run)
        if arguments.cfg:
            print_configs([info.config | {"name": None}])
        else:
            print(describe_run(database, info, arguments.trial, every_figure=arguments.all))


def _json_row(run: "RunInfo") -> dict[str, Any]:
    row = asdict(run) | {"created_at": run.created_at.isoformat()}
    return {key: value for key, value in row.items() if key not in ("config", "versions")}

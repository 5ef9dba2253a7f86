"""`ls` and `show`: reading runs on the screen."""

import json
from argparse import Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from gravexp.cli.commands.starting import print_configs
from gravexp.cli.declaring import Commands, open_database
from gravexp.errors import InputError

if TYPE_CHECKING:
    from gravexp.store.records import RunInfo


def declare(commands: Commands) -> None:
    command = commands.add(
        ls,
        "list the stored runs",
        "--tag paper --status done",
        "--method bodies solver=montage noise.relative=0.01,0.05",
        keys="only the runs with these settings",
    )
    command.add_argument("--tag", action="append", default=[], help="only the runs with this tag")
    command.add_argument("--method", help="only the runs of this method")
    command.add_argument("--status", help="running, done, failed or interrupted")
    command.add_argument("--json", action="store_true", help="print one JSON list")

    command = commands.add(
        show, "say what a run chose and found", "last --all", "7 --cfg job > again.yaml", run=True
    )
    command.add_argument("--all", action="store_true", help="add its tables, picks and metrics")
    command.add_argument("--trial", type=int, metavar="N", help="one trial, numbered from 0")
    command.add_argument("-c", "--cfg", choices=["job"], help="print its config instead")
    command.add_argument("--source", action="store_true", help="print its plug-ins' code instead")


def ls(arguments: Namespace) -> None:
    from gravexp.api.selection import select_runs
    from gravexp.api.summary import list_runs

    if stray := [word for word in arguments.overrides if "=" not in word]:
        raise InputError(f"{stray[0]!r} is not of the form key=value. See `gravexp ls --help`.")
    where = dict(word.split("=", 1) for word in arguments.overrides)
    with open_database(arguments) as database:
        stored = database.runs()
    runs = select_runs(stored, arguments.tag, arguments.method, arguments.status, where)
    if arguments.json:
        print(json.dumps([_json_row(run) for run in runs], indent=2))
    elif runs:
        print(list_runs(runs))
    else:
        print(f"There are no {'such ' * bool(stored)}runs in {database.location}.")


def show(arguments: Namespace) -> None:
    from gravexp.api.summary import describe_run

    with open_database(arguments) as database:
        info = database.run(arguments.run)
        if arguments.cfg:
            print_configs([_runnable_config(info)])
        elif arguments.source:
            _print_sources(info, database.plugin_sources(info))
        else:
            print(describe_run(database, info, arguments.trial, every_figure=arguments.all))


def _runnable_config(run: "RunInfo") -> dict[str, Any]:
    """A config of an earlier revision is brought up to date, so that it means what it meant."""
    from gravexp.plugins.methods import method_names, method_revision

    config = run.config
    if run.method in method_names() and run.revision != method_revision(run.method):
        from gravexp.experiment.method import load_method

        config = load_method(run.method).settings.upgrade(config, run.revision)
    return config | {"name": None}


def _print_sources(run: "RunInfo", sources: dict[str, bytes]) -> None:
    if not sources:
        raise InputError(f"Run {run.id} used no plug-in.")
    for origin, source in sources.items():
        heading = f"# ---- {origin} ----\n" if len(sources) > 1 else ""
        print(heading + source.decode(errors="replace"), end="")


def _json_row(run: "RunInfo") -> dict[str, Any]:
    row = asdict(run) | {"created_at": run.created_at.isoformat()}
    return {key: value for key, value in row.items() if key not in ("config", "versions")}

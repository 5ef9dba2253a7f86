"""What each command does. Each imports only what it needs, so that `ls` starts quickly."""

import json
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from gravexp.api.plain_text import paragraphs, text_table
from gravexp.api.reporting import write_comparison, write_report
from gravexp.api.summary import describe_run, list_runs
from gravexp.errors import GravexpError, InputError
from gravexp.store.database import Database
from gravexp.store.records import RunInfo

_FLAG_KEYS = {
    "density": "body.density",
    "susceptibility": "body.susceptibility",
    "noise": "noise.level",
}


def run(arguments: Namespace) -> None:
    if not arguments.overrides:
        raise InputError(
            "Say what to run: experiment=NAME, or your own FILE.yaml. "
            "`gravexp experiments` lists the names."
        )
    _start(arguments, arguments.overrides)


def invert(arguments: Namespace) -> None:
    flags = [
        f"{key}={_bracket_range(text)}"
        for flag, key in _FLAG_KEYS.items()
        if (text := getattr(arguments, flag)) is not None
    ]
    values = {"data.file": arguments.file}
    _start(arguments, ["experiment=invert", *arguments.overrides, *flags], values)


def experiments(_: Namespace) -> None:
    from gravexp.experiment.config.packaged import describe_experiments, groups

    choices = [(name, ", ".join(group)) for name, group in groups().items() if name != "experiment"]
    print(text_table(["experiment", "what it does"], describe_experiments().items()), end="\n\n")
    print(text_table(["group", "choices"], choices))


def inspect(arguments: Namespace) -> None:
    from gravexp.api.inspect import inspect_file
    from gravexp.experiment.config.partial import read_data_settings

    inspection = inspect_file(read_data_settings(arguments.overrides, file=arguments.file))
    if not arguments.csv:
        print(inspection)
        return
    sys.stdout.write(inspection.to_csv())
    for remark in inspection.remarks:
        print(remark, file=sys.stderr)


def ls(arguments: Namespace) -> None:
    with Database(arguments.db) as database:
        runs = database.runs()
    if arguments.json:
        print(json.dumps([_json_row(run) for run in runs], indent=2))
    else:
        print(list_runs(runs) if runs else f"There are no runs in {database.location}.")


def show(arguments: Namespace) -> None:
    with Database(arguments.db) as database:
        info = database.run(arguments.run)
        if arguments.cfg:
            _print_configs([info.config | {"name": None}])
        else:
            print(describe_run(database, info, arguments.trial, every_figure=arguments.all))


def report(arguments: Namespace) -> None:
    from gravexp.experiment.config.partial import read_style

    style = read_style(arguments.overrides)
    with Database(arguments.db) as database:
        print(f"Report: {write_report(database, arguments.run, arguments.out, style)}")


def compare(arguments: Namespace) -> None:
    from gravexp.experiment.config.partial import read_style

    overrides = [word for word in arguments.runs if re.match(r"[\w.]+\.\w+=", word)]
    runs = [word for word in arguments.runs if word not in overrides]
    style = read_style(overrides)
    with Database(arguments.db) as database:
        page, findings = write_comparison(database, runs, arguments.out, style, arguments.metric)
    print(f"{paragraphs(findings)}\n\nReport: {page}")


def export(arguments: Namespace) -> None:
    from gravexp.api.export import export_run

    with Database(arguments.db) as database:
        for path in export_run(database, arguments.run, arguments.to, arguments.trial):
            print(f"Wrote {path}")


def resume(arguments: Namespace) -> None:
    from gravexp.api import launch

    with Database(arguments.db) as database:
        launch.resume(database, arguments.run, arguments.overrides)


def rerun(arguments: Namespace) -> None:
    from gravexp.api import launch

    with Database(arguments.db) as database:
        repeat, verdict = launch.rerun(database, arguments.run, arguments.overrides)
    if not verdict.matched:
        raise GravexpError(f"The results differ. Both runs are kept; the new one is {repeat.id}.")


def name(arguments: Namespace) -> None:
    with Database(arguments.db) as database:
        info = database.run(arguments.run)
        database.rename(info, arguments.name or None)
    print(f"Run {info.id} is now {f'called {arguments.name}' if arguments.name else 'unnamed'}.")


def delete(arguments: Namespace) -> None:
    with Database(arguments.db) as database:
        # All are looked up first: a typo deletes nothing, and `last` does not move on.
        for run_id in dict.fromkeys([database.run(run).id for run in arguments.runs]):
            database.delete(run_id)
            print(f"Deleted run {run_id}.")


COMMANDS: dict[str, Callable[[Namespace], None]] = {
    command.__name__: command
    for command in (
        *(run, invert, experiments, inspect),
        *(ls, show, report, compare, export),
        *(resume, rerun, name, delete),
    )
}


def _start(arguments: Namespace, words: list[str], values: dict[str, str] | None = None) -> None:
    from gravexp.api import launch
    from gravexp.experiment.config.composition import compose_runs

    compositions = compose_runs(words, values, multirun=arguments.multirun)
    if arguments.cfg:
        _print_configs([each.settings.model_dump(mode="json") for each in compositions])
        return
    with Database(arguments.db) as database:
        launch.start(database, compositions, arguments.command_line)


def _bracket_range(text: str) -> str:
    """`0.2:0.4` and `0.2..0.4` spare the user from quoting brackets in the shell."""
    return re.sub(r"([^,:]+?)(?::|\.\.)([^,:]+)", r"[\1,\2]", text)


def _print_configs(configs: Sequence[dict[str, Any]]) -> None:
    from gravexp.experiment.config.safe_yaml import write_yaml

    print("---\n".join(write_yaml(config) for config in configs), end="")


def _json_row(run: RunInfo) -> dict[str, Any]:
    row = asdict(run) | {"created_at": run.created_at.isoformat()}
    return {key: value for key, value in row.items() if key not in ("config", "versions")}

"""`report`, `compare` and `export`: writing files from stored runs."""

import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from gravexp.cli.declaring import STYLE_KEYS, Commands, open_database
from gravexp.errors import GravexpError


def declare(commands: Commands) -> None:
    alone = commands.add(
        report,
        "write a run's report",
        "last --out paper style.language=ru",
        run=True,
        keys=STYLE_KEYS,
        plugins=True,
    )
    several = commands.add(
        compare, "compare runs, or the whole sweep of one run", "3 4", "last", plugins=True
    )
    several.add_argument("runs", nargs="+", metavar="RUN", help=f"runs, and any {STYLE_KEYS}")
    several.add_argument(
        "--metric", metavar="NAME", help="what to judge the runs by; by default IoU with the truth"
    )
    several.add_argument(
        "--difference",
        type=float,
        metavar="D",
        help="the difference in the metric that matters to you; an undecided comparison says how "
        "many trials it would need",
    )
    for command in (alone, several):
        command.add_argument("--out", metavar="DIR", help="by default a folder under reports/")

    command = commands.add(
        export, "write a trial's results to a file", "last --to bodies.npz", run=True, plugins=True
    )
    command.add_argument(
        "--to", required=True, metavar="FILE", help="the format follows the extension"
    )
    command.add_argument("--trial", type=int, metavar="N", help="by default the first")


def report(arguments: Namespace) -> None:
    from gravexp.api.reporting import write_report
    from gravexp.experiment.config.partial import read_style

    style = read_style(arguments.overrides)
    with open_database(arguments) as database, _writing_report():
        page = write_report(database, arguments.run, arguments.out, style)
    print(f"Report: {page}")


def compare(arguments: Namespace) -> None:
    from gravexp.api.plain_text import paragraphs
    from gravexp.api.reporting import write_comparison
    from gravexp.experiment.config.partial import read_style

    overrides = [word for word in arguments.runs if re.match(r"[\w.]+\.\w+=", word)]
    runs = [word for word in arguments.runs if word not in overrides]
    style = read_style(overrides)
    with open_database(arguments) as database, _writing_report():
        page, findings = write_comparison(
            database, runs, arguments.out, style, arguments.metric, arguments.difference
        )
    print(f"{paragraphs(findings)}\n\nReport: {page}")


def export(arguments: Namespace) -> None:
    from gravexp.api.export import export_run

    with open_database(arguments) as database:
        for path in export_run(database, arguments.run, arguments.to, arguments.trial):
            print(f"Wrote {path}")


@contextmanager
def _writing_report() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise GravexpError(
            f"The report cannot be written: {error.strerror or error}. Make room, or choose "
            "another folder with --out."
        ) from error

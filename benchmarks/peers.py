"""gravexp beside its peers, on the same inputs in one run: the manual's tables of speed."""

import argparse
import time
import traceback
from pathlib import Path
from typing import Any

import commands
import criteria
import grounds
import inversions
import psutil
import scale
import sensitivities
import study
from results import Row, markdown, put_in_page, seconds


def scored_criteria(arguments: argparse.Namespace) -> list[Row]:
    columns = {"matmul": "A matrix product, ten criteria", "classic": "The same ten", "all": "All"}
    return [
        {"Cells": f"{criteria.GRIDS[row['grid']].size:,}"}
        | {title: seconds(row[key]) for key, title in columns.items()}
        | {"Memory": f"{row['megabytes']:.0f} MB"}
        for row in criteria.measure(2_000 if arguments.quick else 20_000)
    ]


TABLES = {
    "uniform": inversions.uniform,
    "rough": inversions.rough,
    "grounds": grounds.table,
    "contrast": inversions.contrast,
    "commands": commands.commands,
    "workers": study.workers,
    "cells": scale.cells,
    "million": scale.million,
    "sensitivities": sensitivities.table,
    "criteria": scored_criteria,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    counts = {"type": int, "nargs": 2, "metavar": ("PROFILES", "MAPS")}
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--shapes", **counts, default=(30, 12), help="in a uniform host")
    parser.add_argument("--worlds", **counts, default=(20, 8), help="on rough ground")
    parser.add_argument("--cases", type=Path, help="a folder with cases.json, to run as well")
    parser.add_argument("--earlier", type=Path, help="a checkout whose commands to time as well")
    parser.add_argument("--all-settings", action="store_true", help="seek SimPEG's best of five")
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it runs")
    parser.add_argument("--write", action="store_true", help="put the tables in the manual")
    arguments = parser.parse_args()
    if arguments.quick:
        arguments.shapes, arguments.worlds = (2, 0), (1, 0)
    return arguments


def stolen_share(before: Any) -> float:
    """Of the time since then in which a virtual machine had work, what its host withheld."""
    now = psutil.cpu_times()
    stolen = getattr(now, "steal", 0) - getattr(before, "steal", 0)
    return stolen / (stolen + now.user + now.system - before.user - before.system)


def main() -> int:
    """One table's failure does not cost the others their turn."""
    arguments, failures = parse_arguments(), 0
    for name in arguments.tables:
        start, before = time.perf_counter(), psutil.cpu_times()
        try:
            table = markdown(TABLES[name](arguments))
        except Exception:
            traceback.print_exc()
            failures += 1
            continue
        spent, stolen = time.perf_counter() - start, stolen_share(before)
        print(f"{name}, in {spent:.0f} s, {stolen:.0%} of them stolen\n\n{table}\n", flush=True)
        if arguments.write:
            put_in_page(name, table)
    return min(failures, 1)


if __name__ == "__main__":
    raise SystemExit(main())

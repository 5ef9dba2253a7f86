"""`inspect` and `reduce`: working on a survey file, without a run."""

import sys
from argparse import Namespace

from gravexp.cli.declaring import Commands, add_overrides


def declare(commands: Commands) -> None:
    command = commands.add(
        inspect,
        "show how a survey file is read",
        "survey.xlsx",
        "survey.txt --csv data.value=Bouguer data.length_unit=km",
    )
    command.add_argument("file", metavar="FILE", help="the survey")
    add_overrides(command, "data.* settings")
    command.add_argument("--csv", action="store_true", help="print x[,y],z,value in m and mGal")

    command = commands.add(
        reduce,
        "reduce observed gravity to free-air and Bouguer anomalies",
        "stations.csv --to anomaly.csv",
        "stations.csv --to anomaly.csv topography.file=dem.asc reduce.density=auto",
    )
    command.add_argument("file", metavar="FILE", help="the stations, with their observed gravity")
    add_overrides(command, "data.*, topography.* and reduce.* settings")
    command.add_argument("--to", required=True, metavar="OUT.csv", help="the table to write")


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


def reduce(arguments: Namespace) -> None:
    from gravexp.api.reduce import reduce_file

    print(reduce_file(arguments.file, arguments.to, arguments.overrides))

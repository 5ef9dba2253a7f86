"""`invert`, `run`, `import` and `experiments`: starting runs."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from gravexp.cli.declaring import Commands, add_config_folders, add_overrides, open_database
from gravexp.errors import InputError

if TYPE_CHECKING:
    from gravexp.experiment.settings.run import RunSettings
    from gravexp.plugins.registry import Plugin

FLAG_KEYS = {
    "density": "body.density",
    "susceptibility": "body.susceptibility",
    "magnetisation": "body.magnetisation",
    "noise": "noise.level",
}


def declare(commands: Commands) -> None:
    for command in (_declare_invert(commands), _declare_run(commands)):
        command.add_argument(
            "-m", "--multirun", action="store_true", help="sweep every key given as a,b,c"
        )
        command.add_argument(
            "-c", "--cfg", choices=["job"], help="print the resolved config, and run nothing"
        )
        command.add_argument(
            "--fresh", action="store_true", help="run a whole sweep, even if part of it is stored"
        )
        add_config_folders(command)
    _declare_import(commands)
    add_config_folders(
        commands.add(experiments, "list the experiments, config groups and plug-ins", plugins=True)
    )


def _declare_invert(commands: Commands) -> ArgumentParser:
    command = commands.add(
        invert,
        "find the bodies that fit a survey file",
        "profile.csv --density -0.15 --noise 1 data.length_unit=km",
        "map.xyz --density 0.2:0.4 grid.cell=100 'grid.z=[-2000,0]'",
        "aeromag.obs --susceptibility 0.05",
        "profile.csv --density 0.2,0.3,0.4 -m",
        plugins=True,
    )
    command.add_argument("file", metavar="FILE", help="the survey, in any format that it reads")
    add_overrides(command, "settings, or a YAML file of them")
    command.add_argument(
        "--density", metavar="G_CM3", help="the density contrast in g/cm³, or a range LOW:HIGH"
    )
    command.add_argument(
        "--susceptibility", metavar="SI", help="the susceptibility contrast, or a range LOW:HIGH"
    )
    command.add_argument(
        "--magnetisation",
        "--magnetization",
        metavar="A_PER_M",
        help="the magnetisation in A/m, or a range; its direction is sought unless it is given",
    )
    command.add_argument(
        "--noise",
        metavar="MGAL",
        help="the data's standard deviation, in mGal or nT; by default from the file or the fit",
    )
    return command


def _declare_run(commands: Commands) -> ArgumentParser:
    return commands.add(
        run,
        "run an experiment, or your own YAML config",
        "experiment=criteria_study trials=20 seed=1",
        "my_study.yaml solver=montage name=first-try",
        "experiment=synthetic noise.relative=0.01,0.05 solver=montage,sampler -m",
        "experiment=synthetic --plugin mine.py solver=damped",
        "experiment=intrusion --cfg job",
        keys="experiment=NAME or FILE.yaml, then any settings",
        plugins=True,
    )


def _declare_import(commands: Commands) -> None:
    command = commands.add(
        import_,
        "score a model that was made elsewhere, on the data of a stored trial",
        "7 recovered.den --mesh mesh.msh name=grav3d",
        "7 model.nc --trial 3 --field density",
        "7 'model_{trial}.npz'",
        run=True,
        plugins=True,
    )
    command.add_argument(
        "model", metavar="FILE", help="UBC, .nc, .npz or .npy; {trial} stands for each trial"
    )
    add_overrides(command, "name, tags, solver.cut, report or style.* settings")
    command.add_argument("--trial", type=int, metavar="N", help="by default the first")
    command.add_argument("--mesh", metavar="FILE", help="of a UBC model; by default its .msh")
    command.add_argument("--field", metavar="NAME", help="the array to take, of several")
    command.add_argument(
        "--scale", type=float, default=1.0, help="a factor on the values, as 0.001 for kg/m³"
    )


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
        for flag, key in FLAG_KEYS.items()
        if (text := getattr(arguments, flag)) is not None
    ]
    values = {"data.file": arguments.file}
    _start(arguments, ["experiment=invert", *arguments.overrides, *flags], values)


def import_(arguments: Namespace) -> None:
    from gravexp.api.importing import import_models

    reading = {key: getattr(arguments, key) for key in ("mesh", "field", "scale")}
    with open_database(arguments) as database:
        original = database.run(arguments.run)
        scored = import_models(
            database, original, arguments.model, arguments.trial, arguments.overrides, **reading
        )
    print(f"\nTo set it beside the original: gravexp compare {original.id} {scored.id}")


def experiments(arguments: Namespace) -> None:
    from gravexp.api.plain_text import text_table
    from gravexp.experiment.config.library import Library
    from gravexp.plugins.registry import users_plugins

    library = Library.around(arguments.config_dir)
    groups = [(name, ", ".join(library.choices(name))) for name in library.groups()]
    print(text_table(["experiment", "what it does"], library.experiments().items()), end="\n\n")
    print(text_table(["group", "choices"], [row for row in groups if row[0] != "experiment"]))
    if rows := [(p.name, p.kind, p.source and p.source.origin) for p in users_plugins()]:
        print("\n" + text_table(["plug-in", "kind", "from"], rows))


def print_configs(configs: Sequence[dict[str, Any]]) -> None:
    from gravexp.experiment.config.safe_yaml import write_yaml

    print("---\n".join(write_yaml(config) for config in configs), end="")


def _start(arguments: Namespace, words: list[str], values: dict[str, str] | None = None) -> None:
    from gravexp.api.standby import standing_by

    with ExitStack() as reporting:
        # It sets out first, so that its imports go on beside those below.
        is_plain = not (arguments.cfg or arguments.plugins)  # a user's page may print
        standby = reporting.enter_context(standing_by(arguments.db)) if is_plain else None
        from gravexp.api import launch
        from gravexp.experiment.config.composition import compose_runs

        compositions = compose_runs(
            words, values, multirun=arguments.multirun, folders=arguments.config_dir
        )
        if arguments.cfg:
            print_configs([each.settings.model_dump(mode="json") for each in compositions])
            return
        if not any(each.settings.report for each in compositions):
            reporting.close()
        _warn_if_idle(arguments.plugins, [each.settings for each in compositions])
        with open_database(arguments) as database:
            command, fresh = arguments.command_line, arguments.fresh
            launch.start(database, compositions, command, fresh=fresh, standby=standby)


def _warn_if_idle(plugins: Sequence["Plugin"], all_settings: Sequence["RunSettings"]) -> None:
    from gravexp.experiment.config.plugin_settings import plugins_in
    from gravexp.plugins.registry import REGISTRIES

    if plugins and not any(set(plugins) & set(plugins_in(each)) for each in all_settings):
        choices = (f"{REGISTRIES[each.kind].key}={each.name}" for each in plugins)
        print(f"Warning: no plug-in is used; choose with {' or '.join(choices)}.", file=sys.stderr)


def _bracket_range(text: str) -> str:
    """`0.2:0.4` and `0.2..0.4` spare the user from quoting brackets in the shell."""
    return re.sub(r"([^,:]+?)(?::|\.\.)([^,:]+)", r"[\1,\2]", text)

"""`resume`, `rerun`, `name`, `tag` and `delete`: going on with stored runs, and keeping order."""

from argparse import Namespace

from gravexp.cli.declaring import Commands, add_config_folders, open_database
from gravexp.errors import GravexpError


def declare(commands: Commands) -> None:
    resuming = commands.add(
        resume,
        "finish or extend a run, and its sweep",
        "last workers=4",
        "last trials=100",
        "last noise.relative=0.2,0.3",
        run=True,
        keys="more trials, more values of a swept key, or workers, executor and report",
        plugins=True,
    )
    repeating = commands.add(
        rerun,
        "repeat a run from the database, and say whether it matched",
        run=True,
        keys="workers, executor or report; nothing else can change",
        plugins=True,
    )
    for command in (resuming, repeating):
        add_config_folders(command)
    command = commands.add(name, "give a run a name", "last weardale-deep", run=True)
    command.add_argument("name", metavar="NAME", help="the new name; '' takes it away")
    command = commands.add(tag, "tag a run", "last paper --sweep", "7 draft --remove", run=True)
    command.add_argument("tags", nargs="+", metavar="TAG", help="words that `ls --tag` looks for")
    command.add_argument("--remove", action="store_true", help="take them away instead")
    command.add_argument("--sweep", action="store_true", help="do so for every run of its sweep")
    command = commands.add(delete, "remove runs from the database", "3 4")
    command.add_argument("runs", nargs="+", metavar="RUN", help="ids, names or `last`")


def resume(arguments: Namespace) -> None:
    from gravexp.api import launch

    with open_database(arguments) as database:
        launch.resume(database, arguments.run, arguments.overrides, arguments.config_dir)


def rerun(arguments: Namespace) -> None:
    from gravexp.api import launch

    with open_database(arguments) as database:
        repeat, verdict = launch.rerun(database, arguments.run, arguments.overrides)
    if not verdict.matched:
        raise GravexpError(f"The results differ. Both runs are kept; the new one is {repeat.id}.")


def name(arguments: Namespace) -> None:
    with open_database(arguments) as database:
        info = database.run(arguments.run)
        database.rename(info, arguments.name or None)
    print(f"Run {info.id} is now {f'called {arguments.name}' if arguments.name else 'unnamed'}.")


def tag(arguments: Namespace) -> None:
    with open_database(arguments) as database:
        info = database.run(arguments.run)
        for run in database.runs(info.sweep_id) if arguments.sweep and info.sweep_id else [info]:
            database.tag(run, **{"remove" if arguments.remove else "add": arguments.tags})
            tags = ", ".join(database.run(run).tags)
            print(f"Run {run.id} is now {f'tagged {tags}' if tags else 'without tags'}.")


def delete(arguments: Namespace) -> None:
    with open_database(arguments) as database:
        # All are looked up first: a typo deletes nothing, and `last` does not move on.
        for run_id in dict.fromkeys([database.run(run).id for run in arguments.runs]):
            database.delete(run_id)
            print(f"Deleted run {run_id}.")

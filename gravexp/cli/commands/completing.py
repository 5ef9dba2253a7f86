"""`completion`: the script for a shell, and the words that the script then asks for."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from gravexp.cli.declaring import Commands
from gravexp.errors import GravexpError

# Each passes the line up to the cursor, and offers files when gravexp has nothing to offer.
_SCRIPTS = {
    "bash": """\
_gravexp() {
    local IFS=$'\\n' line="${COMP_LINE:0:COMP_POINT}"
    COMPREPLY=($(gravexp completion bash --line="$line" 2>/dev/null))
    [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *[=.] ]] && compopt -o nospace 2>/dev/null
    [[ ${line##* } == *=* && $COMP_WORDBREAKS == *=* ]] && COMPREPLY=("${COMPREPLY[@]#*=}")
    return 0
}
complete -o default -F _gravexp gravexp""",
    "zsh": """\
_gravexp() {
    local -a found
    found=(${(f)"$(gravexp completion zsh --line="${words[1,CURRENT]}" 2>/dev/null)"})
    (( $#found )) || { compset -P '*='; _files; return }
    compadd -S '' -- ${(M)found:#*[=.]}
    compadd -- ${found:#*[=.]}
}
compdef _gravexp gravexp""",
    "fish": """\
complete -c gravexp -a '(gravexp completion fish --line=(commandline -cp) 2>/dev/null)'""",
}


def declare(commands: Commands) -> None:
    command = commands.add(
        completion,
        "print the script that completes commands, keys and runs in a shell",
        "bash >> ~/.bashrc",
        "fish > ~/.config/fish/completions/gravexp.fish",
    )
    command.add_argument("shell", choices=list(_SCRIPTS), help="the shell")
    command.add_argument("--line", help=SUPPRESS)


def completion(arguments: Namespace) -> None:
    if arguments.line is None:
        print(_SCRIPTS[arguments.shell])
        return
    *words, begun = arguments.line.split(" ")[1:] or [""]
    with suppress(GravexpError):
        offered = _candidates([word for word in words if word], begun)
        for word in sorted({word for word in offered if word.startswith(begun)}):
            print(word)


def _candidates(words: list[str], begun: str) -> Iterator[str]:
    """A plug-in on the line is not loaded: pressing Tab runs nobody's code."""
    from gravexp.cli.parser import build_parser

    commands = build_parser()[1]
    name = next((word for word in words if word in commands), None)
    if name is None:
        yield from commands
        return
    flags = commands[name]._option_string_actions
    if (flag := flags.get(words[-1])) and flag.nargs != 0:
        yield from flag.choices or ()
    elif begun.startswith("-"):
        yield from flags
    elif name == "run" or (name == "invert" and words[-1] != name):
        yield from _settings(words, begun)
    elif _takes_a_run(commands[name], is_first=words[-1] == name):
        yield from _runs(_values_of("--db", words))
    else:
        yield from _SCRIPTS if name == "completion" else ()


def _takes_a_run(command: ArgumentParser, *, is_first: bool) -> bool:
    return any(each.dest in ("runs", "run" * is_first) for each in command._actions)


def _runs(databases: list[str]) -> list[str]:
    from gravexp.store.database import Database

    with Database(databases[-1] if databases else None) as database:
        return ["last", *(run.name or str(run.id) for run in database.runs())]


def _settings(words: list[str], begun: str) -> Iterator[str]:
    from gravexp.experiment.config.library import Library
    from gravexp.experiment.config.schema import accepted_words, nested_models, walk

    library, (key, equals, _) = (
        Library.around(_values_of("--config-dir", words)),
        begun.partition("="),
    )
    if equals and key in library.groups():
        yield from (f"{key}={choice}" for choice in library.choices(key))
        return
    from gravexp.experiment.config.composition import model_for

    model = model_for(
        [word for word in words if word.startswith(("experiment=", "method="))], library
    )
    if equals:
        yield from (f"{key}={word}" for word in accepted_words(model, key))
        return
    yield from (f"{group}=" for group in library.groups())
    for name, field in walk(model):
        if name.count(".") == begun.count("."):
            yield name + ("." if nested_models(field.annotation) else "=")


def _values_of(flag: str, words: list[str]) -> list[str]:
    return [value for before, value in pairwise(words) if before == flag]

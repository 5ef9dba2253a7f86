"""What is registered under which name, and the choice of it that a setting holds."""

import inspect
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache, partial
from importlib import import_module
from typing import Any

from gravexp.errors import InputError
from gravexp.plugins.source import Source, is_our_own, source_of, users_traceback


@dataclass(frozen=True, eq=False)
class Plugin:
    """A function that is registered, with what its decorator was told of it."""

    kind: str
    name: str
    function: Any
    """For a method, it may be a `Method`, or the `module:name` from which to import that."""
    traits: Mapping[str, Any] = field(default_factory=dict)
    source: Source | None = None
    """None for what comes with gravexp."""

    def __str__(self) -> str:
        return f"the {self.kind} {self.name}"

    @property
    def parameters(self) -> list[inspect.Parameter]:
        """Its own settings: the parameters after those that gravexp passes."""
        if not callable(self.function):
            return []
        declared = list(inspect.signature(self.function).parameters.values())
        own = declared[len(REGISTRIES[self.kind].arguments) :]
        return [each for each in own if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]


class Choice(str):
    """Marks a setting as the name of a plug-in, and carries that plug-in's own settings."""

    kind: str
    options: Mapping[str, Any] = {}

    def __deepcopy__(self, _: object) -> "Choice":
        return self

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """In a result that a worker sends back, it is just a name."""
        return str, (str(self),)


class Registry(Mapping[str, Plugin]):
    """The plug-ins of one kind, by name. gravexp's own are imported when first asked for."""

    def __init__(
        self, kind: str, key: str, arguments: tuple[str, ...], discover: Callable[[], object]
    ) -> None:
        self.kind = kind
        self.key = key
        """The setting that chooses one."""
        self.arguments = arguments
        """What gravexp passes to their functions."""
        self.known: dict[str, Plugin] = {}
        """Those registered so far. Reading it imports nothing."""
        self._discover, self._discover_once = discover, cache(discover)

    def __getitem__(self, name: str) -> Plugin:
        if name not in self.known:
            self._discover()
        return self.known[name]

    def __iter__(self) -> Iterator[str]:
        self._discover_once()
        return iter(list(self.known))

    def __len__(self) -> int:
        return len(list(iter(self)))

    def built_in(self) -> list[str]:
        """The names that mean the same whatever a user has loaded."""
        return [name for name, plugin in self.items() if plugin.source is None]

    def add(self, name: str, function: Any, **traits: Any) -> None:
        """A user's plug-in replaces an earlier one of its name, as when a cell is run again."""
        defined = getattr(function, "run", function)
        source = None if isinstance(function, str) or is_our_own(defined) else source_of(defined)
        plugin = Plugin(self.kind, name, function, traits, source)
        if source is not None:
            self._refuse_misfit(plugin)
        self.known[name] = plugin

    def find(self, name: str) -> Plugin:
        """The plug-in of that name, or an `InputError` that lists the names."""
        if name not in self:
            raise InputError(f"{self.key}: {self._absent(name)}.")
        return self[name]

    def function(self, name: str) -> Callable[..., Any]:
        """The function of that name; with its own settings filled in, if the name is a `Choice`."""
        function, options = self.find(name).function, getattr(name, "options", {})
        return partial(function, **options) if options else function

    def choose(self, name: str) -> Choice:
        """The validator of a setting that names one: `AfterValidator(SOLVERS.choose)`."""
        if name not in self:
            raise ValueError(self._absent(name))
        choice = Choice(name)
        choice.kind, choice.options = self.kind, getattr(name, "options", {})
        return choice

    def _absent(self, name: str) -> str:
        near = "".join(f" Did you mean {word}?" for word in get_close_matches(name, list(self), 1))
        return (
            f"there is no {str(name)!r}.{near} Choose from {', '.join(self)}, or load your own "
            f"{self.kind} with --plugin FILE"
        )

    def _refuse_misfit(self, plugin: Plugin) -> None:
        if not plugin.name.isidentifier():
            raise InputError(f"A {self.kind} goes by its function's name, so define it with def.")
        if plugin.name in self.built_in():
            raise InputError(f"gravexp has a {self.kind} {plugin.name} already; rename yours.")
        try:
            if callable(plugin.function):
                inspect.signature(plugin.function).bind_partial(*self.arguments)
        except TypeError:
            raise InputError(
                f"The {self.kind} {plugin.name} must take ({', '.join(self.arguments)})."
            ) from None


def _import_methods() -> None:
    """Each method's folder registers it, without importing its code. A lone module is one too."""
    for _, name, is_folder in pkgutil.iter_modules(import_module("gravexp.methods").__path__):
        if is_folder:
            import_module(f"gravexp.methods.{name}")
        elif name not in METHODS.known:
            METHODS.add(name, f"gravexp.methods.{name}:METHOD")


def _import_solvers() -> None:
    for method in METHODS.values():
        for module in method.traits.get("solvers", ()):
            import_module(module)


METHODS = Registry("method", "method", ("trial",), _import_methods)
SOLVERS = Registry("solver", "solver.kind", ("task",), _import_solvers)
CRITERIA = Registry(
    "criterion",
    "criteria.names",
    ("outcomes",),
    lambda: import_module("gravexp.appraisal.criteria"),
)
NOISE_MODELS = Registry(
    "noise model", "noise.kind", ("rng", "stations"), lambda: import_module("gravexp.physics.noise")
)
SHAPE_FAMILIES = Registry(
    "shape family", "body.truth.family", ("rng",), lambda: import_module("gravexp.physics.families")
)
REGISTRIES = {
    each.kind: each for each in (METHODS, SOLVERS, CRITERIA, NOISE_MODELS, SHAPE_FAMILIES)
}


def registered() -> list[Plugin]:
    """Of every kind, as far as they are loaded."""
    return [plugin for each in REGISTRIES.values() for plugin in list(each.known.values())]


def users_plugins() -> list[Plugin]:
    """Those that do not come with gravexp."""
    return [plugin for plugin in registered() if plugin.source]


def plugin_traceback(error: BaseException) -> str:
    """The traceback from where a user's plug-in was entered; empty if none was."""
    return users_traceback(error, (p.source.origin for p in users_plugins() if p.source))

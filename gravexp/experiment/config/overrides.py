"""Reading `key=value` arguments: Hydra's grammar, less its traps for paths and names."""

import math
import os
import re
from decimal import Decimal
from itertools import islice
from typing import Any, get_origin

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, RangeSweep
from hydra.errors import HydraException

from gravexp.errors import InputError
from gravexp.experiment.config.hydra_settings import refuse_hydra_setting
from gravexp.experiment.config.library import PACKAGED, Library
from gravexp.experiment.config.tree import Change, Removal, Unparsed

MOST_JOBS = 10_000
LABELS = "style.labels."
"""Under it, the rest of a key is one name, and its value is taken as typed."""
_KEY = r"[^\W\d]\w*(?:\.\w+)*"
_OVERRIDE = re.compile(rf"\+{{0,2}}(?P<key>{_KEY})\s*=(?P<text>.*)|~(?P<removed>{_KEY})", re.S)
_FOREIGN = re.compile(r"[^\x00-\x7f]|~")
_ESCAPED = re.compile(r"_U([0-9a-f]{6})_")


def names_a_file(text: str) -> bool:
    """Unlike `Path.is_file`, never an error, whatever the text."""
    return os.path.isfile(os.path.expanduser(text))  # noqa: PTH111, PTH113


def is_override(argument: str) -> bool:
    return bool(_OVERRIDE.fullmatch(argument)) and not names_a_file(argument)


def parse_override(argument: str, library: Library = PACKAGED, *, multirun: bool = False) -> Change:
    """Split off the key. With `multirun`, a list such as `1,2,3` or `range(1,4)` is swept."""
    match = _OVERRIDE.fullmatch(argument)
    refuse_hydra_setting(argument.lstrip("+~").partition("=")[0])
    if match is None and argument in library.choices("experiment"):
        raise InputError(f"To run that experiment, write experiment={argument}.")
    if match is None:
        raise InputError(
            f"{argument!r} is not of the form key=value. Put no spaces around the = sign, "
            "and put a value that holds spaces in quotes."
        )
    if match["removed"]:
        return Change(match["removed"], Removal())
    key, text = match["key"], match["text"].strip()
    if key.startswith(LABELS):
        return Change(LABELS[:-1], {key.removeprefix(LABELS): read_value(Unparsed(text), [str])})
    values = _swept_values(key, text, library) if multirun else None
    if values is None:
        return Change(key, Unparsed(text))
    return Change(key, [Unparsed(value) for value in values], swept=True)


def read_value(text: str, accepted: list[Any]) -> Any:
    """The value that `text` stands for, for a key that accepts these types."""
    if text in ("", "null"):
        return None
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    if accepted == [str]:
        return str(text)
    numeric = text.replace("−", "-")
    override = _parse(numeric)
    if override is None or override.is_sweep_override():
        return str(text)
    value = _restore(override.value())
    if isinstance(value, list | dict):
        return value
    if accepted and all(get_origin(option) in (list, tuple) for option in accepted):
        return [value]
    if isinstance(value, bool):
        return value if bool in accepted else str(text)
    return str(text) if isinstance(value, str) else value


def refuse_stray_sweep(key: str, text: str, accepted: list[Any]) -> None:
    """Hydra's sweep functions, where they are not swept and the key takes no such text."""
    override = _parse(text) if text.endswith(")") and str not in accepted else None
    if override and override.is_interval_sweep():
        raise InputError(
            f"{key}={text}: an interval is for Hydra's optimising sweepers, which are not used "
            "here. With -m, sweep range(start,stop,step) or a,b,c; a key that takes a range of "
            "values is written [low,high]."
        )
    if override and override.is_sweep_override():
        raise InputError(f"{key}={text} is a sweep; add -m.")


def refuse_decimal_comma(key: str, values: list[Any], accepted: list[Any]) -> None:
    """`0,2` must not become a sweep of 0 and 2 where 0.2 may have been meant."""
    whole = all(isinstance(value, Unparsed) and re.fullmatch(r"-?\d+", value) for value in values)
    if float not in accepted or not whole or len(values) % 2:
        return
    pairs = list(zip(values[::2], values[1::2], strict=True))
    starts_at_zero = all(units in ("0", "-0") for units, _ in pairs)
    padded = any(re.fullmatch(r"0\d+", decimals) for _, decimals in pairs)
    if starts_at_zero or padded or len(set(values)) < len(values):
        raise InputError(
            f"{key}={','.join(values)} looks like a decimal comma, but under -m a comma separates "
            f"values. Write {key}={','.join('.'.join(pair) for pair in pairs)}, or "
            f"{key}={','.join(f'{float(value)}' for value in values)} to sweep whole numbers."
        )


def _swept_values(key: str, text: str, library: Library) -> list[str] | None:
    if names_a_file(text):
        return None
    values = _split_at_commas(text)
    if len(values) > 1:
        return values
    override = _parse(text) if text.endswith(")") else None
    if override is None or not override.is_discrete_sweep():
        return None
    if isinstance(sweep := override.value(), Glob):
        values = sweep.filter(library.choices(key))
    elif isinstance(sweep, RangeSweep):
        values = _decimal_range(sweep)
    else:
        values = _restore(list(islice(override.sweep_string_iterator(), MOST_JOBS + 1)))
    if not values:
        raise InputError(f"{key}={text} holds no values to sweep.")
    return values


def _decimal_range(sweep: RangeSweep) -> list[str]:
    """In binary, three steps of 0.1 make 0.30000000000000004."""
    start, stop, step = (Decimal(repr(n)) for n in (sweep.start, sweep.stop, sweep.step))
    if not all(each.is_finite() for each in (start, stop, step)):
        return []
    count = min(math.ceil((stop - start) / step), MOST_JOBS + 1) if step else 0
    return [f"{start + index * step:f}" for index in range(count)]


def _split_at_commas(text: str) -> list[str]:
    """Commas within brackets or quotes do not split, nor does one in a name such as `X, km`."""
    parts, depth = [""], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|,\s+(?=[^\W\d])|.""", text, re.S):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts if part.strip()]


def _parse(text: str) -> Override | None:
    """Hydra's reading, if it has one. Characters that its lexer rejects go through escaped."""
    escaped = _FOREIGN.sub(lambda match: f"_U{ord(match[0]):06x}_", text)
    try:
        return OverridesParser.create().parse_overrides([f"key={escaped}"])[0]
    except (HydraException, RecursionError):
        return None


def _restore(value: Any) -> Any:
    if isinstance(value, str):
        return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, list):
        return [_restore(item) for item in value]
    if isinstance(value, dict):
        return {_restore(name): _restore(item) for name, item in value.items()}
    return value

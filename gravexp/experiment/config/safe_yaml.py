"""YAML text: reading a file that anyone may have written, and printing a config."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from gravexp.errors import InputError
from gravexp.experiment.config.tree import MOST_VALUES, leaves, oversized
from gravexp.formats.decoding import decode_config
from gravexp.formats.files import errors_in, read_input

MOST_BYTES = 2_000_000
_TAG = "tag:yaml.org,2002:"
# YAML 1.2 scalars: under PyYAML's own 1.1 rules, 010 is 8, 1e-3 is text and a column `no` is false.
_SCALARS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?",
    "merge": r"<<",
}


class _WrittenNumber(float):
    """A key that takes text gets it as it was written: `name: 1.10` is not 1.1."""

    text: str

    def __str__(self) -> str:
        return self.text


class _Loader(yaml.SafeLoader):
    keys_read = 0
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        None: [(_TAG + name, re.compile(f"(?:{form})$")) for name, form in _SCALARS.items()]
    }

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise yaml.MarkedYAMLError(None, None, "a key must be a name", key.start_mark)
            if key.value in seen:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
            seen.add(key.value)
        return node

    def flatten_mapping(self, node: yaml.MappingNode) -> None:
        super().flatten_mapping(node)
        self.keys_read += len(node.value)
        if self.keys_read > MOST_VALUES:  # merge keys (<<) multiply while the file is loading
            raise RecursionError

    def construct_written_number(self, node: yaml.ScalarNode) -> float:
        number = _WrittenNumber(self.construct_yaml_float(node))
        number.text = node.value
        return number

    def construct_undefined(self, node: yaml.Node) -> Any:
        problem = f"the tag {node.tag} is not allowed, since a config holds only plain values"
        raise yaml.MarkedYAMLError(None, None, problem, node.start_mark)


_Loader.add_constructor(None, _Loader.construct_undefined)
_Loader.add_constructor(f"{_TAG}float", _Loader.construct_written_number)


class _Dumper(yaml.SafeDumper):
    def represent_list(self, data: Any) -> yaml.SequenceNode:
        on_one_line = not any(isinstance(item, dict) for item in data)
        return self.represent_sequence(f"{_TAG}seq", data, flow_style=on_one_line)


_Dumper.add_representer(list, _Dumper.represent_list)
_Dumper.add_multi_representer(float, _Dumper.represent_float)


def write_yaml(config: dict[str, Any]) -> str:
    return yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)


def read_yaml(path: Path) -> Any:
    """Plain values only, of a bounded size, from a file in any common encoding."""
    text = _read_text(path)
    try:
        content = yaml.load(text, _Loader)
    except RecursionError:
        raise oversized(str(path)) from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {_plainly(error)}.") from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError) as error:
        raise InputError(f"{path} is not a YAML file: {str(error).splitlines()[0]}.") from None
    list(leaves(content, str(path)))
    return content


def _read_text(path: Path) -> str:
    content = read_input(str(path))
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} is larger than a config may be ({MOST_BYTES / 1e6:g} MB).")
    with errors_in(str(path)):
        text = decode_config(content)
    # Text copied from a page or a document has no-break spaces where YAML needs plain ones.
    return re.sub(r"(?m)(?:^|(?<=[:-]))[ \xa0]+", lambda gap: " " * len(gap[0]), text)


def _plainly(error: yaml.MarkedYAMLError) -> str:
    problem = str(error.problem)
    if "'\\t'" in problem:
        return "YAML is indented with spaces, not tabs"
    if "escape" in problem:
        return "a backslash is special within double quotes; put the path in single quotes"
    if "another document" in problem:
        return "a config holds one YAML document, and a second starts here"
    return problem

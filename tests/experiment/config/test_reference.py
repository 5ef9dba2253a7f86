import re
import runpy
from pathlib import Path

import pytest

from gravexp.experiment.config.schema import nested_models, walk
from gravexp.experiment.method import load_method
from gravexp.plugins.methods import method_names

SCRIPT = Path(__file__).parents[3] / "docs" / "write_config_reference.py"


def test_the_config_reference_is_current():
    script = runpy.run_path(str(SCRIPT))
    written = script["PAGE"].read_text("utf-8")
    assert written == script["Reference"]().page(), f"run python docs/{SCRIPT.name}"


@pytest.mark.parametrize("method", method_names())
def test_every_key_is_explained(method):
    fields = walk(load_method(method).settings)
    assert not [key for key, f in fields if not (f.description or nested_models(f.annotation))]


@pytest.mark.parametrize("method", method_names())
def test_the_config_reference_names_every_key(method):
    page = SCRIPT.with_name("config.md").read_text("utf-8")
    named = {key.replace(".N.", ".") for key in re.findall(r"`([\w.]+)[`=]", page)}
    copies = tuple(f"{key}." for key in re.findall(r"`([\w.]+)` \| (?:list, each )?as `", page))
    fields = walk(load_method(method).settings)
    keys = (key for key, field in fields if not nested_models(field.annotation))
    assert [key for key in keys if key not in named and not key.startswith(copies)] == []

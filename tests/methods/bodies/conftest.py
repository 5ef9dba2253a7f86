"""Trials of the method bodies, made in memory from plain dictionaries."""

import io

import numpy as np
import pytest

from gravexp.experiment.config.validation import validate
from gravexp.experiment.method import Trial
from gravexp.methods.bodies.settings.method import BodiesSettings
from gravexp.physics.gravity import prism_gravity


def as_csv(stations, values, errors=None):
    names = ["x", "z"] if stations.shape[1] == 2 else ["x", "y", "z"]
    columns = [stations, values] if errors is None else [stations, values, errors]
    header = ",".join([*names, "value", "error"][: np.column_stack(columns).shape[1]])
    text = io.StringIO()
    np.savetxt(text, np.column_stack(columns), delimiter=",", header=header, comments="")
    return text.getvalue().encode()


@pytest.fixture
def trial():
    """Trial 0 of a config. A `table` of (stations, values[, errors]) becomes its data file."""

    def build(table=None, files=(), **config):
        files = {
            name: as_csv(*content) if isinstance(content, tuple) else content
            for name, content in dict(files).items()
        }
        if table is not None:
            files["survey.csv"] = as_csv(*table)
            config["data"] = {"file": "survey.csv", "length_unit": "m"} | config.get("data", {})
        return Trial(validate(BodiesSettings, {"method": "bodies", **config}), 0, files)

    return build


@pytest.fixture
def block_profile():
    """41 stations over a block of 0.3 g/cm³ at x 800 to 1200 and 200 to 400 m down; 1.1 mGal."""
    stations = np.column_stack([np.linspace(0, 2000, 41), np.zeros(41)])
    field = 0.3 * prism_gravity(np.array([[800.0, 1200, -400, -200]]), stations)[0]
    return stations, field + np.random.default_rng(1).normal(0, 0.02, 41)


@pytest.fixture
def section():
    """Settings of a synthetic profile over that block, on 20 × 8 cells."""
    return {
        "grid": {"x": [0, 2000], "z": [-800, 0], "cell": 100},
        "body": {"density": 0.3, "truth": {"x": [800, 1200], "depth": [200, 400]}},
        "noise": {"level": 0.04},
        "solver": {"kind": "montage", "samples": 40, "starts": 8},
        "criteria": {"names": ["laplace"]},
    }

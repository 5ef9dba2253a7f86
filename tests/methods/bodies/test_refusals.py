"""Bad input is refused before a run is made, with its cause and its remedy."""

import re

import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.methods.bodies.trial import check

GRID = ["grid.x=[0,2000]", "grid.z=[-800,0]", "grid.cell=100"]


@pytest.fixture
def survey(workdir, block_profile):
    np.savetxt("a.csv", np.column_stack(block_profile), delimiter=",", header="x,z,g", comments="")
    return "a.csv"


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["body.density=300"], "kg/m³ is meant, write 0.3"),
        (["body.density=0"], "zero contrast"),
        (["body.density=-0.3"], "sign cannot produce the anomaly.*try 0.3"),
        (["body.density=[0.4,0.2]"], "reversed"),
        (["body.density=[-0.1,0.2]"], "one sign"),
        (["body.density=0.000001"], "contrast is too weak"),
        (["body.top=[500,100]"], "body.top.*reversed"),
        (["body.top=[-500,-100]"], "body.top.*count down"),
        (["body.susceptibility=0.1"], "two surveys"),
        (["body.density=null", "body.susceptibility=0.1"], "holds gravity data"),
        (["body.density=null", "body.susceptibility=0.1", "data.value_unit=nT"], "inclination"),
        (["grid.z=[50,850]"], r"above the ground.*grid.z=\[-850,-50\]"),
        (["grid.x=[50000,52000]"], "grid.x.*away from the stations"),
        (["grid.x=[0,2]"], "grid.x.*in metres"),
        (["grid.y=[0,100]"], "grid.y.*profile"),
        (["grid.cell=[1,2,3]"], "grid.cell"),
        (["grid.cell=0.001"], "GB of memory"),
        (["solver=exhaustive", *GRID], "at most .* cells"),
        (["criteria.names=[laplas]"], "criteria.names"),
        (["noise.kind=pink"], "noise.kind"),
        (["tolerance.rms=0.1", "tolerance.max=0.2"], "one norm"),
        (["tolerance.rms=0.1", "tolerance.lower=0.2"], "tolerance.lower"),
        (["data.window=[0,100]", "background=linear"], "too few"),
        (["priors.boreholes=[{x: 9000, hit: [[0,100]]}]"], "outside the grid"),
        (["priors.boreholes=[{x: 900, hit: [[0,100]], miss: [[50,80]]}]"], "overlaps"),
        (["priors.min_neighbours=3"], "corner cells have only 2"),
        (["priors.apart=[[1,ore]]"], "no body 'ore'"),
        (["priors.known=[{x: [0,100], density: 0.1}]"], "limits on every side"),
    ],
)
def test_a_mistake_exits_2_and_makes_no_run(cli, database, survey, overrides, message):
    completed = cli("invert", survey, "body.density=0.3", *overrides, code=2)
    assert re.search(message, " ".join(completed.err.split()))
    assert database.runs() == []


def test_absolute_gravity_is_refused(trial, block_profile):
    stations, values = block_profile
    with pytest.raises(InputError, match="absolute gravity"):
        check(trial((stations, values + 979_500), body={"density": 0.3}))


def test_km_confirmed_as_metres_are_still_refused(trial, block_profile):
    stations, values = block_profile
    with pytest.raises(InputError, match="km or degrees"):
        check(trial((stations / 1000, values), data={"value_unit": "mGal"}, body={"density": 0.3}))


def test_the_cell_size_that_a_refusal_offers_does_fit(trial, section):
    section["grid"] |= {"cell": 0.5, "memory": 1}
    with pytest.raises(InputError, match=r"need about [\d.]+ GB") as refusal:
        check(trial(**section))
    offered = float(re.search(r"grid.cell=([\d.]+) would fit", str(refusal.value))[1])
    section["grid"]["cell"] = offered
    check(trial(**section))
    section["grid"]["cell"] = offered / 1.5
    with pytest.raises(InputError, match="memory"):
        check(trial(**section))


def test_a_synthetic_trial_needs_a_truth(trial):
    with pytest.raises(InputError, match=r"data.file.*body.truth"):
        check(trial(body={"density": 0.3}))

"""The parts of the relief sampler against direct sums; the whole against importance sampling."""

import numpy as np
import pytest
from scipy import sparse

from gravexp.physics.gravity import prism_gravity
from gravexp.surfaces.columns import Columns
from gravexp.surfaces.relief.fields import field_slopes, tabulate, total_field
from gravexp.surfaces.relief.ground import Ground
from gravexp.surfaces.relief.hamiltonian import energy_and_gradient
from gravexp.surfaces.relief.mesh import ReliefMesh
from gravexp.surfaces.relief.posterior import Posterior
from gravexp.surfaces.relief.roughness import Roughness
from gravexp.surfaces.relief.sampler import sample_relief
from gravexp.surfaces.relief.springs import Springs

EDGES = np.array([0.0, 500, 1000, 1500])
STATIONS = np.array([[100.0, 0], [600, 0], [900, 0], [1400, 0]])
TRUTH = np.array([30.0, 300, 200])


def fields(tops, bottoms):
    ones = np.ones(3)
    return -0.4 * prism_gravity(
        np.c_[EDGES[:-1], EDGES[1:], -bottoms * ones, -tops * ones], STATIONS
    )


def three_columns():
    return Posterior(
        tabulate(fields, 100, 4000),
        sparse.eye_array(3, format="csr"),
        np.zeros(3),
        fields(0, TRUTH).sum(axis=0),
        Roughness.on((3,), np.array([10.0, 40, 40])),
        Springs.between(sparse.eye_array(3), 0, 500, 40),
        Ground(np.array([[1.0, 0.5, 0.2, 0.1], [1, 1, 1, 1]]), 0.4, 5.0, True, True),
    )


@pytest.mark.parametrize("depths", [[1, 20, 3900], [333, 47, 1500]])
def test_the_table_gives_the_field_of_prisms_and_its_slope(depths):
    table, depths = three_columns().table, np.array(depths, float)
    exact = fields(0, depths).sum(axis=0)
    assert total_field(table, depths) == pytest.approx(exact, abs=3e-4 * np.abs(exact).max())
    slopes = fields(depths - 0.5, depths + 0.5)
    assert field_slopes(table, depths) == pytest.approx(slopes, abs=0.02 * np.abs(slopes).max())


def test_the_gradient_matches_finite_differences_above_and_below_the_ground():
    posterior, nodes = three_columns(), np.array([-20.0, 250, 600])
    conditions = posterior.conditions(np.array([1.0, -2, -1, 0, 0]), np.array([1.0, 2, 3]))

    def energy(at):
        return energy_and_gradient(posterior.landscape, *conditions[:2], at)

    slopes = [(energy(nodes + h)[0] - energy(nodes - h)[0]) / 2 for h in np.eye(3)]
    assert energy(nodes)[1] == pytest.approx(slopes, rel=2e-3)


@pytest.mark.parametrize("window", [[[0, 9000]], [[0, 9000], [0, 4000]]])
def test_a_mesh_carries_a_plane_under_the_survey(window):
    columns = Columns.over(np.array(window, float), 150)
    mesh = ReliefMesh.on(columns)
    plane = np.indices(mesh.shape).reshape(len(window), -1).T @ [3.0, -2.0][: len(window)]
    depths, centres = mesh.at(columns.inside) @ plane, columns.centres[columns.inside]
    basis = np.c_[np.ones(len(centres)), centres]
    assert depths == pytest.approx(basis @ np.linalg.lstsq(basis, depths)[0], abs=1e-6)
    assert np.ptp(depths) > 50


def test_the_chains_agree_with_importance_sampling():
    posterior, rng, count = three_columns(), np.random.default_rng(0), 30_000
    nodes = rng.uniform([-130, 0, 0], [250, 640, 550], (count, 3))
    parameters = rng.uniform([-2, -3.2, -3.2, -3, -2], [4.5, 0, 0.2, 5, 4], (count, 5))
    sizes = nodes @ posterior.roughness.differences.T
    roughness = np.array([posterior.roughness.scale(each) for each in parameters[:, 0]])
    energy = np.log1p((sizes / roughness[:, None]) ** 2) @ posterior.roughness.powers
    energy += np.sum((nodes - nodes.clip(0, 500)) ** 2, axis=1) / (2 * 40**2)
    for row, (at, each) in enumerate(zip(nodes, parameters, strict=True)):
        variances = posterior.ground.variances(each[1:])
        residual = posterior.data - total_field(posterior.table, at)
        energy[row] += np.sum(residual**2 / variances + np.log(variances)) / 2
        energy[row] += posterior.ground.energy(each[1:]) + posterior.roughness.energy(each[0])
    weights = np.exp(energy.min() - energy)
    points = np.c_[nodes, parameters[:, :3]]
    mean = np.average(points, axis=0, weights=weights)
    deviation = np.sqrt(np.average((points - mean) ** 2, axis=0, weights=weights))

    draws = sample_relief([(posterior, TRUTH)] * 2, rng, sweeps=700)
    found = np.c_[np.concatenate(draws.nodes), np.concatenate(draws.parameters)[:, :3]]
    assert (found.mean(axis=0) - mean) / deviation == pytest.approx(np.zeros(6), abs=0.3)
    assert found.std(axis=0)[:5] == pytest.approx(deviation[:5], rel=0.25)

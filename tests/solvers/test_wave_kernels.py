"""The full-wave system's compiled steps against closed forms and dense algebra."""

import numpy as np
import pytest
from scipy.optimize import brentq

from lensatlas.solvers.holey.wave.fundamental import Residual, _eliminated, find_root
from lensatlas.solvers.holey.wave.lines import admittances, line_kinds, nearest_resonances


@pytest.mark.parametrize("te", [True, False])
@pytest.mark.parametrize("odd", [True, False])
@pytest.mark.parametrize("loss", [0, 3j])
def test_admittance_with_its_border_is_the_shorted_line(te, odd, loss):
    length, scale, medium = 1.3, 0.7, 2.2
    lines, k2 = line_kinds((te, odd, length, scale, medium, 40, 0)), np.array([0.5, 9, 60])
    cutoff2 = np.tile(np.array([0.1, 7, 45, 900]) + loss, (3, 1))
    kinds = np.zeros(cutoff2.shape, int)
    border = nearest_resonances(lines, kinds, cutoff2, k2)
    found, residues, detunings = admittances(lines, kinds, cutoff2, k2, border)
    np.subtract.at(found, (np.arange(3)[:, None], border), residues / detunings)
    root = np.sqrt(cutoff2 - medium * k2[:, None] + 0j)
    kernel = scale * np.tanh(root * length / 2) ** (1 if odd else -1) / root
    np.testing.assert_allclose(found, root**2 * kernel if te else -kernel, rtol=1e-6)
    assert np.isnan(admittances(lines, kinds, cutoff2, k2, np.empty((3, 0), int))[0][2, 0])


def positive(random, size, kind):
    factor = random.normal(size=(size, size, 2)) @ [1, kind]
    return factor @ factor.conj().T / size + np.eye(size)


@pytest.mark.parametrize(("flux", "potentials"), [(1, 0), (5, 3), (40, 24), (33, 70)])
@pytest.mark.parametrize("kind", [0.0, 1j])
def test_elimination_equals_a_dense_solve(flux, potentials, kind):
    random, k = np.random.default_rng(flux), np.array([0.2, 50])
    curl, mass = positive(random, flux, kind), positive(random, flux + potentials, kind)
    p = random.normal(size=(flux + potentials, 2)) @ [1, kind]
    twice = [np.array([each, each]) for each in (curl, mass, p)]
    index2, value, _, vector, _ = _eliminated(twice[0], twice[1], 2 * k**2, np.full(2, 0.4), twice[2], k)

    scale = np.where(np.arange(p.size) < flux, k[0], 1)
    matrix, port = np.pad(curl, (0, potentials)) - scale[:, None] * mass * scale, p * scale / k[0]
    expected = np.linalg.solve(matrix, port)
    np.testing.assert_allclose(vector[0], expected, rtol=1e-9, atol=1e-12)
    assert value[0] == pytest.approx((index2[0] - 1) / 0.4 - np.vdot(port, expected).real)
    assert np.isnan(value[1])  # there the matrix has modes of its own below k


def test_each_root_is_found_alone_or_is_nan():
    target, limit = np.array([1.0, 1.3, 2.0, 2.0, np.nan, 1e-3]), np.array([9, 9, 9, 1.2, 9, 9])

    def function(x, target=target):
        return x + 0.1 * x**3 - 1.1 * target

    root, slope, _ = find_root(lambda x: Residual(x, function(x), np.ones(6), x, x), np.ones(6), limit, 1e-6)
    expected = np.array([brentq(function, 0, 9, (each,), 1e-14) for each in target[:3]])
    np.testing.assert_allclose(root[:3], expected, rtol=1e-7)
    np.testing.assert_allclose(slope[:3], 1 + 0.3 * expected**2, rtol=1e-5)
    assert np.isnan(root[3:]).all()

"""The fast sums and transforms against naive ones."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import hankel1e, jv

from lensatlas.solvers.holey.bessel import bessel_ladder, edge_spectra, hankel_ladder, whole_orders
from lensatlas.solvers.holey.circle import disc_modes
from lensatlas.solvers.holey.gaussians import Times
from lensatlas.solvers.holey.geometry import Cell
from lensatlas.solvers.holey.modal import disc_spectra, side_spectra
from lensatlas.solvers.holey.rectangle import RectangleBasis
from lensatlas.solvers.holey.response import nested_responses
from lensatlas.solvers.holey.system import Problem


def test_ladders_equal_direct_calls():
    kappa, orders = np.geomspace(1e-9, 900, 60), 7 / 6 + 2 * np.arange(30)
    np.testing.assert_allclose(bessel_ladder(7 / 6, 30, kappa), jv(orders, kappa[:, None]), rtol=1e-9, atol=1e-13)
    np.testing.assert_allclose(whole_orders(45, kappa), jv(np.arange(45)[:, None], kappa), rtol=0, atol=1e-13)
    far = np.geomspace(60, 1e4, 9)
    np.testing.assert_allclose(hankel_ladder(7 / 6, 30, far), hankel1e(orders, far[:, None]), rtol=1e-9)


@pytest.mark.parametrize(("nu", "step"), [(0, 1), (1 / 6, 1), (1 / 6, 2), (5 / 3, 1), (5 / 3, 2)])
@pytest.mark.parametrize("largest", [0.5, 30, 299, 900])
def test_edge_spectra_equal_direct_calls(nu, step, largest):
    kappa, orders = np.geomspace(1e-6, largest, 40)[:, None], step * np.arange(40)
    expected = jv(nu + orders, kappa) / kappa**nu
    found = edge_spectra(nu, 40, np.append(kappa, -kappa), step)
    np.testing.assert_allclose(found, np.vstack([expected, expected * (-1.0) ** orders]), atol=1e-12)


def test_gaussians_add_up_to_the_kernels():
    times, gaps, wavenumbers = Times.between(1e-8, 1e3, 0.4), np.geomspace(1e-3, 30, 9), np.geomspace(0.2, 300, 12)
    same, opposite = times.densities(gaps) @ np.exp(-np.outer(times.nodes, wavenumbers**2))
    tanh = np.tanh(np.outer(gaps, wavenumbers) / 2)
    np.testing.assert_allclose(same + opposite, 1 / (tanh * wavenumbers), rtol=1e-8)
    np.testing.assert_allclose(same - opposite, tanh / wavenumbers, rtol=1e-6)


@pytest.mark.parametrize("sine", [True, False])
@pytest.mark.parametrize("order", [1, 2, 3, 6])
@pytest.mark.parametrize("wavenumber", [0.0, 1.3, np.pi])
def test_side_transform_equals_quadrature(sine, order, wavenumber):
    def integrand(x):
        mode = (np.sin if sine else np.cos)(order * np.pi * (x / 3 + 0.5))
        return np.sqrt(2 / 3) * mode * np.exp(1j * wavenumber * x)

    expected = abs(quad(integrand, -1.5, 1.5, complex_func=True)[0])
    assert abs(side_spectra(np.array([order]), 3, np.array([wavenumber]), sine).item()) == pytest.approx(expected)


@pytest.mark.parametrize(("q", "electric"), [(0, True), (2, True), (1, False), (3, False)])
def test_disc_transform_equals_quadrature(q, electric):
    cutoff, norm = disc_modes(q, 2, electric)
    kappa = np.array([0.7, cutoff[1], 11.0])
    expected = [quad(lambda r, k=k: jv(q, cutoff[1] * r) * jv(q, k * r) * r, 0, 1)[0] for k in kappa]
    np.testing.assert_allclose(disc_spectra(q, cutoff, norm, kappa)[:, 1], expected / np.sqrt(norm[1]), rtol=1e-8)


def test_windowed_sums_equal_brute_force():
    """Three edge functions, summed term by term to two cut-offs and extrapolated by the K^(-4/3) law."""
    a, b, px, py, gap, depth = 2.6, 1.7, 4.0, 3.0, 0.2, 0.8

    def spectrum(order, kappa):
        kappa = np.maximum(np.abs(kappa), 1e-9)
        return jv(order + 7 / 6, kappa) / kappa ** (7 / 6)

    def table(kx, ky):
        orders = [(0, 0), (2, 0), (0, 2)]
        return np.array([np.outer(spectrum(m, kx * a / 2), spectrum(n, ky * b / 2)).ravel() for m, n in orders])

    def matrix(limit):
        s, t = (np.arange(-int(limit * p / 2 / np.pi), int(limit * p / 2 / np.pi) + 1) for p in (px, py))
        kx, ky = 2 * np.pi * s / px, 2 * np.pi * t / py
        length, odd = np.hypot(kx[:, None], ky).ravel(), ((s[:, None] + t) % 2).ravel()
        kernel = length * np.tanh(np.maximum(length, 1e-9) * gap / 2) ** np.where(odd, 1, -1)
        mx, my = (np.arange(np.pi / side, limit, 2 * np.pi / side) for side in (a, b))
        cutoff = np.hypot(mx[:, None], my).ravel()
        walls = px * py * 4 / (a * b) * cutoff / np.tanh(cutoff * depth)
        return (table(kx, ky) * kernel) @ table(kx, ky).T + (table(mx, my) * walls) @ table(mx, my).T

    coarse, fine = matrix(600), matrix(1200)
    mean = table(np.zeros(1), np.zeros(1))[:, 0]
    expected = 2 / gap * mean @ np.linalg.solve(fine + (fine - coarse) / (2 ** (4 / 3) - 1), mean)

    system = RectangleBasis(Cell(False, a, b, px, py, True), 14).system(Problem.ELECTRIC)
    responses = nested_responses(system, np.array([gap]), np.array([depth]), np.ones(1), np.ones((1, 1, 1), bool))
    assert responses[0, 1] == pytest.approx(expected, rel=2e-5)

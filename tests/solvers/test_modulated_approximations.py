"""The paper's effective impedance, its approximate roots, and the band gap."""

import numpy as np
import pytest
from naive_surfaces import ETA, complex_index, determinant
from scipy.constants import c
from scipy.optimize import brentq

from lensatlas.solvers import InputError, Status, solve
from lensatlas.solvers.modulated import band_gap, effective_impedance

CASE = {"modulation": 0.3, "period": 8.626, "frequency": 30}
SPACING = 1e-6 * c / (30 * 8.626)
TENSOR = {"reactance_xx": 400, "reactance_yy": 300, "reactance_xy": -100}


def line_impedance(kx, reactance):
    kz = np.sqrt(1 - kx**2) if abs(kx) < 1 else -1j * np.sqrt(kx**2 - 1)
    return ETA * kz ** np.sign(reactance)


def continued_fraction(kx, reactance, order):
    """(21)."""
    total = 1j * reactance
    for side in (-1, 1):
        tail = 0
        for n in range(order, 0, -1):
            tail = (0.15j * reactance) ** 2 / (
                1j * reactance + line_impedance(kx + side * n * SPACING, reactance) - tail
            )
        total -= tail
    return total


@pytest.mark.parametrize("reactance", [400, -400])
@pytest.mark.parametrize("harmonics", [1, 2, None])
def test_effective_impedance_and_equations_23_and_25(reactance, harmonics):
    case = {"reactance": reactance, **CASE, "harmonics": harmonics, "tolerance": 1e-10}
    swept = effective_impedance("modulated-scalar", **case, index=[1.1, 1.6])
    expected = [continued_fraction(kx, reactance, harmonics or 25) for kx in (1.1, 1.6)]
    assert swept["effective_impedance"].values == pytest.approx(expected, rel=1e-9)
    assert swept["line_impedance"].values == pytest.approx([line_impedance(kx, reactance) for kx in (1.1, 1.6)])
    assert (swept["error"] > 1e-8).all() == bool(harmonics)

    start = np.hypot(1, (reactance / ETA) ** np.sign(reactance))
    effective = continued_fraction(start, reactance, harmonics or 25)
    slope = (line_impedance(start + 1e-6, reactance) - line_impedance(start - 1e-6, reactance)) / 2e-6
    roots = [np.sqrt(1 - (effective / ETA) ** (2 * np.sign(reactance))), start - (effective - 1j * reactance) / slope]
    result = solve("modulated-scalar", **case, method=["effective", "linear"])
    assert complex_index(result, 30) == pytest.approx(roots, rel=1e-9)


@pytest.mark.parametrize(
    ("profile", "strength"), [("cosine", 1 / 2), ("triangle", 4 / np.pi**2), ("square", 2 / np.pi)]
)
@pytest.mark.parametrize("reactance", [500, -500])
def test_closed_form_31(profile, strength, reactance):
    case = {"reactance": reactance, "modulation": 0.01, "period": 10.5, "frequency": 20, "profile": profile}
    result = solve("modulated-scalar", **case, method=["closed-form", "exact"])
    eta, wavelength, period = abs(reactance / ETA) ** np.sign(reactance), c / 20e9, 10.5e-3
    omega = np.hypot(1, eta)
    term = 2 * omega / (wavelength * period) - period**-2
    alpha = (
        2
        * np.pi
        * (0.01 * strength) ** 2
        * eta**3
        / (wavelength**2 * omega)
        * np.sqrt(term - (eta / wavelength) ** 2)
        / term
    )
    assert float(result["attenuation"][0]) == pytest.approx(alpha, rel=1e-12)
    assert float(result["attenuation"][1]) == pytest.approx(alpha, rel=5e-3)


@pytest.mark.parametrize(
    ("solver", "surface", "methods"),
    [
        ("modulated-scalar", {"reactance": [400, -400]}, ["effective", "linear", "closed-form"]),
        ("modulated-scalar", {"reactance": -400, "profile": "square"}, ["effective", "linear"]),
        ("modulated-tensor", {**TENSOR, "period_xy": 7.91}, ["effective", "linear"]),
    ],
)
def test_an_approximation_is_ok_and_states_its_distance_from_the_exact_root(solver, surface, methods):
    exact, result = solve(solver, **surface, **CASE), solve(solver, **surface, **CASE, method=methods)
    assert (result["status"] == Status.OK).all()
    assert 1e-6 < result["error"].min() <= result["error"].max() < 0.05
    np.testing.assert_allclose(result["error"], abs(result["index"] / exact["index"] - 1), atol=1e-6)


@pytest.mark.parametrize(
    ("solver", "surface"),
    [
        ("modulated-scalar", {"reactance": -400, "profile": "square"}),
        ("modulated-slab", {"reactance": -796, "permittivity": 10.2, "thickness": 0.635}),
        ("modulated-tensor", TENSOR),
    ],
)
def test_the_impedances_cancel_at_a_bound_mode(solver, surface):
    case = {**surface, **CASE, "period": 2, "tolerance": 1e-5}
    found = effective_impedance(solver, **case, index=float(solve(solver, **case)["index"]))
    assert found["status"] == Status.OK
    assert complex(found["effective_impedance"]) == pytest.approx(-complex(found["line_impedance"]), rel=3e-5)


@pytest.mark.parametrize(
    ("solver", "surface"),
    [
        ("modulated-scalar", {"reactance": 400}),
        ("modulated-scalar", {"reactance": -600, "profile": "triangle"}),
        ("modulated-slab", {"reactance": -300, "permittivity": 6, "thickness": 2}),
        ("modulated-tensor", TENSOR),
    ],
)
def test_band_edges_are_zeros_of_the_determinant_at_the_zone_edge(solver, surface):
    case = {**surface, "modulation": 0.2, "period": 10}
    gap = band_gap(solver, **case)
    assert gap["status"] == Status.OK
    assert gap["lower_edge"] < gap["centre_frequency"] < gap["upper_edge"]

    def at_zone_edge(frequency):
        return determinant(case | {"frequency": frequency}, 1, np.arange(-41, 41))(
            1e-6 * c / (20 * frequency) + 0j
        ).real

    for edge in (float(gap["lower_edge"]), float(gap["upper_edge"])):
        assert edge == pytest.approx(brentq(at_zone_edge, edge * 0.999, edge * 1.001), rel=float(gap["error"]))


def test_centre_37_and_the_widths_of_figure_11():
    gap = band_gap(
        "modulated-scalar", reactance=[400, -600], modulation=[0, 0.2], period=10, profile=["cosine", "square"]
    )
    centres = [1e-6 * c / (20 * np.hypot(1, eta)) for eta in (400 / ETA, ETA / 600)]
    assert gap["centre_frequency"].values[:, 1, 0] == pytest.approx(centres, rel=1e-12)
    width = gap["upper_edge"] - gap["lower_edge"]
    assert (width.sel(modulation=0) == 0).all()
    assert (width.sel(modulation=0.2).diff("profile") > 0).all()


def test_no_gap_without_a_mode():
    gap = band_gap("modulated-scalar", reactance=0, modulation=0.2, period=10)
    assert gap["status"] == Status.NO_MODE
    assert gap.drop_vars("status").to_array().isnull().all()
    with pytest.raises(InputError, match="Drop frequency"):
        band_gap("modulated-scalar", reactance=400, **CASE)

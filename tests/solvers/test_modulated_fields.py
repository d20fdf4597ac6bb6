"""Harmonics, fields and far fields against the boundary condition, Maxwell's equations and the balance of power."""

import numpy as np
import pytest
from naive_surfaces import ETA, load, reactance_matrix
from scipy.constants import c

from lensatlas.solvers import InputError, Status, modulated, solve
from lensatlas.solvers.modulated import far_field, harmonic_amplitudes, surface_field

WAVE = {"modulation": 0.2, "period": 8.626, "frequency": 30}
K0 = 60e9 * np.pi / c
TENSOR = {"reactance_xx": 400, "reactance_yy": 300, "reactance_xy": -100, "angle": 25}
OPAQUE = [
    ("modulated-scalar", {"reactance": 400, **WAVE, "phase": 40}),
    ("modulated-scalar", {"reactance": -400, **WAVE, "period": 15}),
    ("modulated-scalar", {"reactance": -400, **WAVE, "profile": [1, 0.7, -0.2, -1, -0.3], "phase": 40}),
    ("modulated-tensor", {**TENSOR, **WAVE, "amplitude_xy": 50, "phase_xy": 90, "period_yy": 4.313}),
]


def test_public_names():
    names = {"band_gap", "effective_impedance", "far_field", "harmonic_amplitudes", "surface_field"}
    assert set(modulated.__all__) == names


@pytest.mark.parametrize(("solver", "case"), OPAQUE)
def test_the_field_satisfies_the_boundary_condition(solver, case):
    turns = np.linspace(0, 2, 15)
    field = surface_field(solver, **case, distance=turns * case["period"], height=0)
    electric, current = (
        np.array([field["e_along"], field["e_across"]]),
        np.array([-field["h_across"], field["h_along"]]),
    )
    reactance = reactance_matrix(case, 1, turns)
    expected = 1j * ETA * ((reactance * current).sum(1) if solver == "modulated-tensor" else reactance[0] * current)
    assert np.abs(electric - expected).max() < (3e-3 if "profile" in case else 1e-4) * np.abs(electric).max()


@pytest.mark.parametrize(("polarization", "reactance"), [("TM", -796), ("TE", -100)])
def test_the_field_satisfies_the_sheet_condition_on_a_slab(polarization, reactance):
    case = {"reactance": reactance, "permittivity": 10.2, "thickness": 0.635, "polarization": polarization, **WAVE}
    waves = harmonic_amplitudes("modulated-slab", **case)
    kx, electric = waves["wavenumber"].values, waves["e_along" if polarization == "TM" else "e_across"].values
    turns = np.linspace(0, 1, 9)
    phases = np.exp(-1e-3j * np.outer(turns * case["period"], kx))
    current = phases @ (-electric / load(case, kx / K0, polarization))
    assert phases @ electric == pytest.approx(1j * reactance_matrix(case, 1, turns)[0, 0] * current, rel=1e-4)


def test_the_field_satisfies_maxwell():
    steps = np.array([-1e-4, 0, 1e-4])
    field = surface_field(OPAQUE[3][0], **OPAQUE[3][1], distance=3 + steps, height=1 + steps)
    for curled, other, factor in (("e", "h", -1e-3j * K0 * ETA), ("h", "e", 1e-3j * K0 / ETA)):
        x, y, z = (field[f"{curled}_{axis}"] for axis in ("along", "across", "z"))
        curl = (
            -y.differentiate("height"),
            x.differentiate("height") - z.differentiate("distance"),
            y.differentiate("distance"),
        )
        for part, axis in zip(curl, ("along", "across", "z"), strict=True):
            assert complex(part[1, 1]) == pytest.approx(factor * complex(field[f"{other}_{axis}"][1, 1]), rel=1e-6)


@pytest.mark.parametrize(("solver", "case"), [*OPAQUE, ("modulated-tensor", {**TENSOR, **WAVE, "period_xy": 7.91})])
def test_power_radiated_is_twice_alpha_times_power_guided(solver, case):
    waves, result = harmonic_amplitudes(solver, **case), solve(solver, **case)
    slow = waves.where(abs(waves["wavenumber"].real) > K0, drop=True)
    flux = (slow["e_across"] * slow["h_z"].conj() - slow["e_z"] * slow["h_across"].conj()).real / 2
    guided = (flux / (-2 * slow["vertical_wavenumber"].imag)).sum()
    radiated = waves["radiated_power"].sum()
    assert radiated > 0
    assert float(radiated) == pytest.approx(float(2 * result["attenuation"] * guided), rel=1e-5)
    tangential = np.hypot(abs(waves["h_along"]), abs(waves["h_across"]))
    assert tangential.sel(harmonic=[-1, 0]).values == pytest.approx([float(result["harmonic_ratio"]), 1], rel=1e-4)


def test_axes_and_points_without_a_mode():
    waves = harmonic_amplitudes("modulated-slab", reactance=[-200, 0], permittivity=6, thickness=2, frequency=[10, 12])
    assert waves["status"].values.tolist() == [[Status.OK] * 2, [Status.NO_MODE] * 2]
    np.testing.assert_allclose(waves["h_across"].sel(harmonic=0), [[-1, -1], [np.nan, np.nan]])
    assert all({"units", "long_name"} <= set(variable.attrs) for variable in waves.variables.values())


def test_the_pattern_is_that_of_a_decaying_line_source():
    case = {"reactance": 400, **WAVE, "period": 6}
    result, pattern = solve("modulated-scalar", **case), far_field("modulated-scalar", **case, length="30 cm")
    alpha, theta = float(result["attenuation"]), np.radians(pattern["theta"].values)
    slip = 1j * K0 * (np.sin(theta) - np.sin(np.radians(float(result["beam_angle"])))) - alpha
    power = np.abs(np.expm1(0.3 * slip) / slip) ** 2
    assert pattern["directivity"].values == pytest.approx(
        10 * np.log10(2 * np.pi * power / np.trapezoid(power, theta)), abs=1e-3
    )
    assert float(pattern["directivity"].idxmax()) == pytest.approx(float(result["beam_angle"]), abs=0.06)
    assert float(pattern["efficiency"]) == pytest.approx(1 - np.exp(-0.6 * alpha), rel=1e-5)


def test_the_beam_has_the_polarization_of_its_harmonic():
    solver, case = OPAQUE[3]
    result = solve(solver, **case)
    beam = far_field(solver, **case, length=2000, theta=float(result["beam_angle"]))
    tm, te = complex(beam["e_tm"]), complex(beam["e_te"])
    assert abs(te) ** 2 / (abs(tm) ** 2 + abs(te) ** 2) == pytest.approx(float(result["te_fraction"]), rel=1e-2)
    ellipse = np.abs((np.array([[tm], [te]]) * np.exp(1j * np.linspace(0, np.pi, 9999))).real)
    radius = np.hypot(*ellipse)
    assert 20 * np.log10(radius.max() / radius.min()) == pytest.approx(float(result["axial_ratio"]), abs=0.1)


def test_sections_join_without_a_seam_and_a_taper_lowers_the_side_lobes():
    case = {"reactance": 400, "period": 6, "frequency": 30, "length": 301}
    uniform = far_field("modulated-scalar", **case, modulation=0.1)
    cut = far_field("modulated-scalar", **case, sections={"modulation": [0.1] * 7})
    np.testing.assert_allclose(cut["e_tm"], uniform["e_tm"], rtol=1e-8)
    taper = far_field("modulated-scalar", **case, sections={"modulation": 0.1 * np.sin(np.linspace(0, np.pi, 21))})
    peak = float(uniform["directivity"].idxmax())
    assert float(taper["directivity"].idxmax()) == pytest.approx(peak, abs=0.11)
    lobes = [
        (p["directivity"] - p["directivity"].max()).where(abs(p["theta"] - peak) > 3.5).max() for p in (uniform, taper)
    ]
    assert lobes[1] < -22 < -19 < lobes[0]


def test_a_bound_wave_has_no_pattern():
    pattern = far_field("modulated-scalar", reactance=400, modulation=0.3, period=[2.5, 3.4], frequency=30, length=100)
    assert pattern["directivity"].isnull().all()
    assert pattern["efficiency"].values.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("solver", "arguments", "message"),
    [
        ("sheet-pair", {}, "has no modulation"),
        ("modulated-scalar", {"method": "linear"}, "only the exact method"),
        ("modulated-scalar", {"length": [1, 2]}, "length must be one value"),
        ("modulated-scalar", {"theta": 100}, "theta must be at most 90"),
        ("modulated-scalar", {"sections": {"modulation": [0.1]}}, "Give it once"),
        ("modulated-scalar", {"sections": {"phase": [0], "profile": ["square"] * 2}}, "equally long"),
        ("modulated-scalar", {"sections": {"phase": [[0, 1]]}}, "must be one value"),
    ],
)
def test_bad_input(solver, arguments, message):
    with pytest.raises(InputError, match=message):
        far_field(solver, **{"reactance": 400, **WAVE, "length": 100} | arguments)

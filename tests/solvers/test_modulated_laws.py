"""Symmetries, limits, statuses and bad input of the modulated solvers."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from naive_surfaces import ETA, complex_index, naive_root
from scipy.constants import epsilon_0

from lensatlas.solvers import InputError, Status, solve

WAVE = {"period": 8.626, "frequency": 30}
TENSOR = {"reactance_xx": 400, "reactance_yy": 300, "reactance_xy": -100}
SLAB = {"permittivity": 10.2, "thickness": 0.635}
depths, periods = st.floats(0.01, 0.5), st.floats(2, 20)


def assert_same_root(first, second, slack=0.0):
    difference = np.abs(complex_index(first, 30) / complex_index(second, 30) - 1)
    assert np.all(difference <= first["error"] + second["error"] + slack)


@given(st.floats(200, 800), depths, periods)
def test_te_is_dual_to_tm_point_by_point_for_a_square_wave(reactance, depth, period):
    # -η0²/X swings between the inverses of the two levels, half a period later.
    case = {"modulation": depth, "period": period, "frequency": 30, "profile": "square", "tolerance": 1e-5}
    tm = solve("modulated-scalar", reactance=reactance, **case)
    assert_same_root(tm, solve("modulated-scalar", reactance=-(ETA**2) / (reactance * (1 - depth**2)), **case))


@pytest.mark.parametrize("period", [2.5, 3.4, 6.8, 8.6, 15])
def test_te_is_dual_to_tm_point_by_point_for_a_cosine(period):
    inverse = 1 / (1 + 0.3 * np.cos(2 * np.pi * np.arange(2048) / 2048)) - 1
    te = solve(
        "modulated-scalar", reactance=-(ETA**2) / 400, modulation=1, profile=inverse, period=period, frequency=30
    )
    # Straight lines between the samples are the only difference.
    assert_same_root(te, solve("modulated-scalar", reactance=400, modulation=0.3, period=period, frequency=30), 2e-7)


@given(depths, periods, st.sampled_from(["cosine", "triangle"]))
def test_a_diagonal_tensor_is_two_scalar_surfaces(depth, period, profile):
    case = {"modulation": depth, "period": period, "frequency": 30, "profile": profile}
    scalar = (
        solve("modulated-scalar", reactance=[500, -400], **case).rename(reactance="mode").assign_coords(mode=[1, 2])
    )
    tensor = solve("modulated-tensor", reactance_xx=500, reactance_yy=-400, mode=[1, 2], **case)
    xr.testing.assert_allclose(tensor[list(scalar)], scalar)


def test_a_barely_coupled_tensor_is_two_scalar_surfaces():
    case = {"modulation": 0.2, "period": [2.5, 3.2, 6.1, 9, 14], "frequency": 30}
    for mode, reactance, share in ((1, 500, 0), (2, -400, 1)):
        tensor = solve("modulated-tensor", reactance_xx=500, reactance_yy=-400, reactance_xy=1e-4, mode=mode, **case)
        scalar = solve("modulated-scalar", reactance=reactance, **case)
        assert_same_root(tensor, scalar)
        np.testing.assert_allclose(tensor["harmonic_ratio"], scalar["harmonic_ratio"], rtol=1e-4)
        assert float(tensor["te_fraction"].sel(period=9)) == pytest.approx(share, abs=1e-9)


@given(st.floats(-360, 360), st.floats(-90, 90), depths)
def test_turning_tensor_and_direction_together_changes_nothing(turn, angle, depth):
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    rotation = np.array([[cos, -sin], [sin, cos]])
    (xx, xy), (_, yy) = rotation @ np.array([[400, -100], [-100, 300]]) @ rotation.T
    turned = {"reactance_xx": xx, "reactance_yy": yy, "reactance_xy": xy, "angle": angle + turn}
    first = solve("modulated-tensor", **TENSOR, angle=angle, modulation=depth, **WAVE)
    second = solve("modulated-tensor", **turned, modulation=depth, **WAVE)
    xr.testing.assert_allclose(first.drop_vars("axial_ratio"), second.drop_vars("axial_ratio"), rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize(
    ("solver", "surface"),
    [
        ("modulated-scalar", {"reactance": 400}),
        ("modulated-scalar", {"reactance": -400, "profile": "square"}),
        ("modulated-slab", {"reactance": -796, **SLAB}),
        ("modulated-tensor", {**TENSOR, "period_xy": 7.91}),
    ],
)
def test_attenuation_grows_as_the_square_of_a_small_depth(solver, surface):
    result = solve(solver, **surface, **WAVE, modulation=[0, 1e-4, 1e-3, 2e-3])
    assert result["attenuation"][0] == result["harmonic_ratio"][0] == 0
    assert (result["attenuation"][1:] / result["attenuation"][2]).values == pytest.approx([0.01, 1, 4], rel=1e-3)


@pytest.mark.parametrize("depth", [1e-20, 1e-250])
def test_a_modulation_below_rounding_leaves_the_uniform_surface(depth):
    shared = {"reactance": 400, "frequency": np.linspace(11, 33, 60), "profile": ["cosine", [0, 1, 0.3], [0, 0]]}
    for modulation in ({"modulation": depth, "period": 8}, {"tones": [[depth, 8, 0], [depth, 5.77, 0]]}):
        result = solve("modulated-scalar", **shared, **modulation)
        assert (result["status"] == Status.OK).all()
        assert result["index"].values == pytest.approx(np.hypot(1, 400 / ETA), rel=1e-14)
        assert (result["harmonic_ratio"] < 1e-12).all()


def test_samples_tones_and_named_profiles_agree():
    case = {"reactance": 400, "frequency": 30}
    triangle = solve("modulated-scalar", **case, modulation=0.2, period=8.6, profile="triangle", phase=77)
    assert_same_root(triangle, solve("modulated-scalar", **case, modulation=0.1, period=8.6, profile=[0, 2, 0, -2]))
    cosine = solve("modulated-scalar", **case, modulation=0.25, period=8.6)
    for tones in ([[0.25, 8.6, 10]], [[0.2, 8.6, 0], [0.15, "8600 um", 90]], [[0.25, 8.6, 0], [0, 3.21, 0]]):
        assert_same_root(cosine, solve("modulated-scalar", **case, tones=tones))
    raised = solve("modulated-scalar", reactance=320, frequency=30, modulation=0.25, period=8.6, profile=[2, 0])
    assert_same_root(raised, triangle)


def test_a_cross_term_in_quadrature_radiates_circular_polarization():
    case = {"reactance_xx": 400, "reactance_yy": 400, "modulation_xx": 0.01, "period": 6.9, "frequency": 30}
    result = solve("modulated-tensor", **case, amplitude_xy=[0, 4], phase_xy=[0, 90])
    assert abs(result["beam_angle"]).max() < 1
    assert result["te_fraction"].values == pytest.approx(np.array([[0, 0], [0.5, 0.5]]), abs=0.01)
    assert result["axial_ratio"].sel(amplitude_xy=0).values.tolist() == [120, 120]
    assert result["axial_ratio"].sel(amplitude_xy=4, phase_xy=0) > 35
    assert result["axial_ratio"].sel(amplitude_xy=4, phase_xy=90) < 0.2


def test_beam_angle_and_the_count_of_fast_harmonics():
    result = solve("modulated-scalar", reactance=400, modulation=0.1, period=[2.5, 4.5, 8.626, 19, 40], frequency=30)
    sines = result["index"] + xr.DataArray(np.arange(-20, 0), dims="n") * 299.792458 / (30 * result["period"])
    assert result["radiating_harmonics"].values.tolist() == (abs(sines) < 1).sum("n").values.tolist() == [0, 1, 2, 4, 8]
    np.testing.assert_allclose(np.sin(np.radians(result["beam_angle"])), sines[:, -1].where(abs(sines[:, -1]) < 1))


def test_patches_are_a_capacitive_sheet():
    capacitance = epsilon_0 * 11.2 * 1e-3 / np.pi * np.log(1 / np.sin(np.pi * 0.2 / 2))
    sheet = solve("modulated-slab", reactance=-1 / (60e9 * np.pi * capacitance), **SLAB, **WAVE, modulation=0.1)
    patches = solve("modulated-slab", patch_period=1, patch_gap=[0.2, 1, 3], **SLAB, **WAVE, modulation=0.1)
    assert_same_root(patches.isel(patch_gap=0), sheet, 1e-10)
    assert patches["status"].values.tolist() == [Status.OK, Status.INVALID_GEOMETRY, Status.INVALID_GEOMETRY]


def test_the_opaque_reactance_guides_the_same_wave():
    slab = solve("modulated-slab", reactance=-100, **SLAB, frequency=30, polarization=["TM", "TE"])
    opaque = solve("modulated-scalar", reactance=slab["opaque_reactance"].values, modulation=0, **WAVE)
    assert np.sign(opaque["reactance"]).values.tolist() == [1, -1]
    assert opaque["index"].values == pytest.approx(slab["index"].values, rel=1e-13)


@pytest.mark.parametrize(
    ("solver", "surface", "status"),
    [
        ("modulated-scalar", {"reactance": 0}, Status.NO_MODE),
        ("modulated-tensor", {"reactance_xx": -400, "reactance_yy": 300, "reactance_xy": 50}, Status.NO_MODE),
        ("modulated-tensor", {**TENSOR, "mode": 2}, Status.NO_MODE),
        ("modulated-tensor", {"reactance_xx": 400, "reactance_yy": -300, "mode": 3}, Status.NO_MODE),
        ("modulated-slab", {"reactance": -2000, **SLAB, "polarization": "TE"}, Status.NO_MODE),
        ("modulated-slab", {"reactance": -200, "permittivity": 1, "thickness": 1}, Status.NO_MODE),
        ("modulated-scalar", {"reactance": -400, "modulation": 1.2}, Status.FAILED),
        ("modulated-scalar", {"reactance": 400, "period": 1e6}, Status.FAILED),
    ],
)
def test_what_is_not_solved_is_nan(solver, surface, status):
    result = solve(solver, **{"modulation": 0.2, **WAVE} | surface)
    assert result["status"] == status
    assert result.drop_vars("status").to_array().isnull().all()


def test_a_tm_reactance_that_changes_sign_is_solved():
    case = {"reactance": 300, "modulation": 1.3, **WAVE}
    result = solve("modulated-scalar", **case)
    assert abs(complex_index(result, 30) / naive_root(case, 16) - 1) < result["error"] < 1e-6


@pytest.mark.parametrize(
    ("solver", "parameters", "message"),
    [
        ("scalar", {"reactance": 400, "modulation": 0.1}, "needs a value for period"),
        ("scalar", {"reactance": 400, "period": 5, "tones": [[0.1, 5, 0]]}, "period and tones are both given"),
        ("scalar", {"reactance": 400, "tones": [[0.1, -5, 0]]}, "period of a tone must be above 0"),
        ("scalar", {"reactance": 400, "modulation": 0.1, "period": 5, "profile": [1]}, "needs 2 to"),
        ("scalar", {"reactance": 400, "modulation": 0.1, "period": 5, "harmonics": 2}, "harmonics belongs to method"),
        ("tensor", {**TENSOR, "modulation": 0.1, "period_xx": 5}, "Give period or period_yy"),
        ("tensor", {**TENSOR, "modulation_xy": 0.1, "amplitude_xy": 9, "period": 5}, "both given"),
        ("tensor", {**TENSOR, "period": 5}, "no depth"),
        ("slab", {**SLAB, "reactance": -300, "patch_gap": 1}, "both given"),
        ("slab", {**SLAB, "patch_gap": 1}, "needs reactance, or both"),
        ("slab", {**SLAB, "reactance": -300, "modulation": 0.1}, "needs period"),
    ],
)
def test_bad_input(solver, parameters, message):
    with pytest.raises(InputError, match=message):
        solve(f"modulated-{solver}", frequency=30, **parameters)

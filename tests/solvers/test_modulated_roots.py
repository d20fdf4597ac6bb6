"""The exact roots of the three modulated solvers against references and a slow solver."""

import numpy as np
import pytest
import xarray as xr
from naive_surfaces import ETA, complex_index, determinant, naive_root, random_surface, secant
from random_cells import assert_honest
from reference_rows import reference_rows
from scipy.constants import c

from lensatlas.solvers import Status, solve

SOLVERS = ("modulated-scalar", "modulated-slab", "modulated-tensor")
ROWS = [(solver, *row) for solver in SOLVERS for row in reference_rows(solver, "index")]
TENSOR = {"reactance_xx": 400, "reactance_yy": -500, "reactance_xy": 60}
SLAB = {"reactance": -300, "permittivity": 6, "thickness": 2}


@pytest.mark.parametrize(("solver", "arguments", "answers"), ROWS, ids=["-".join(row[1].values()) for row in ROWS])
def test_reference(solver, arguments, answers):
    result, slack = solve(solver, **arguments), 10 if arguments.get("profile") == "square" else 1
    assert float(result["index"]) == pytest.approx(answers["index"], rel=1e-6 * slack)
    assert float(result["attenuation"]) == pytest.approx(answers["attenuation"], rel=1e-4 * slack, abs=0)
    assert result["status"] == (Status.STOPBAND if arguments.get("period") == "3.4" else Status.OK)


@pytest.mark.parametrize(("reactance", "frequency", "opaque"), [(-1058, 26.25, 0.6), (-796, 32.05, 1.1)])
def test_opaque_reactances_of_faenzi(reactance, frequency, opaque):
    result = solve("modulated-slab", reactance=reactance, permittivity=10.2, thickness=0.635, frequency=frequency)
    assert float(result["opaque_reactance"]) / ETA == pytest.approx(opaque, abs=0.01)


@pytest.mark.parametrize(("solver", "count"), list(zip(SOLVERS, (60, 60, 36), strict=True)))
def test_random_surfaces_agree_with_the_slow_solver(solver, count):
    true, stated = [], []
    for seed in range(count):
        case = random_surface(solver, seed, deepest=0.4)
        result, expected = solve(solver, **case), naive_root(case, 48 if "square" in str(case) else 32)
        if result["status"] == Status.NO_MODE:
            assert np.isnan(expected)
        elif expected.imag < 1e-12:  # otherwise the slow solver lost the forward wave
            true.append(abs(complex_index(result, case["frequency"]) / expected - 1))
            stated.append(float(result["error"]) + 1e-10)
            assert result["error"] < 1e-5
    assert len(true) > count / 2
    assert_honest(true, stated)


@pytest.mark.parametrize("cycles", [(1, 2), (3, 2), (4, 4), (11, 13), (9, 10, 13)])
@pytest.mark.parametrize("reactance", [400, -400])
def test_tones_agree_with_their_common_period(cycles, reactance):
    common = 8.1 * cycles[0]
    tones = [[0.2 - 0.04 * n, common / count, 50 * n] for n, count in enumerate(cycles)]
    case = {"reactance": reactance, "frequency": 30, "tones": tones}
    result = solve("modulated-scalar", **case)
    root = complex_index(result, 30)
    orders = np.arange(-11 * max(cycles), 8 * max(cycles))
    assert result["status"] == Status.OK
    assert abs(secant(determinant(case | {"period": common}, 1, orders), root) / root - 1) < result["error"] + 1e-11
    assert abs(root - np.hypot(1, (reactance / ETA) ** np.sign(reactance))) < 0.1


def test_a_slow_beat_between_tones_is_flagged_with_an_honest_error():
    case = {"reactance": 400, "frequency": 25}
    beating = solve("modulated-scalar", **case, tones=[[0.2, 10, 0], [0.15, 10.001, 0]])
    locked = solve("modulated-scalar", **case, tones=[[[0.2, 10, 0], [0.15, 10, phase]] for phase in range(0, 360, 30)])
    assert beating["status"] == Status.NOT_CONVERGED
    assert abs(complex_index(beating, 25) / complex_index(locked, 25).mean() - 1) < beating["error"] < 0.05


def test_a_ripple_in_the_samples_is_not_missed():
    turns = np.arange(64) / 64
    profile = (np.cos(2 * np.pi * turns) + 0.3 * np.cos(2 * np.pi * 21 * turns)).tolist()
    case = {"reactance": 400, "modulation": 0.2, "period": 8.6, "frequency": 30, "profile": profile}
    result = solve("modulated-scalar", **case)
    assert abs(complex_index(result, 30) / naive_root(case) - 1) < result["error"] < 1e-6


@pytest.mark.parametrize(
    ("solver", "surface", "frequencies"),
    [
        ("modulated-scalar", {"reactance": 400}, (8, 24)),
        ("modulated-scalar", {"reactance": -400, "profile": "triangle"}, (8, 24)),
        ("modulated-slab", SLAB, (6, 18)),
        ("modulated-tensor", {**TENSOR, "mode": 2}, (8, 28)),
    ],
)
def test_a_sweep_through_the_gap_and_broadside_stays_on_one_branch(solver, surface, frequencies):
    frequency = np.linspace(*frequencies, 900)
    result = solve(solver, **surface, modulation=0.25, period=10, frequency=frequency)
    stopped = (result["status"] == Status.STOPBAND).values
    assert set(result["status"].values.tolist()) == {Status.OK, Status.STOPBAND}
    assert result["beam_angle"].min() < -1 < 1 < result["beam_angle"].max()
    assert result["attenuation"].min() == 0
    assert (result["attenuation"][stopped] > 0).all()
    assert (result["radiating_harmonics"][stopped] == 0).all()
    bragg = np.isclose(result["index"], 1e-6 * c / (20 * frequency), rtol=1e-12)
    assert bragg.sum() > 10
    assert stopped[bragg].all()
    # At a band edge the root moves with the square root of the step, and no faster. A backward wave would fall.
    root = complex_index(result, frequency)
    assert np.abs(np.diff(root)).max() < 0.04
    assert (np.diff(root.real * frequency) > -1e-9)[~stopped[1:] & ~stopped[:-1]].mean() > 0.97


def test_a_long_deep_modulation_keeps_the_mean_of_the_local_index():
    result = solve("modulated-scalar", reactance=-100, modulation=0.7, period=10, frequency=np.linspace(70, 80, 24))
    local = np.hypot(1, ETA / (100 * (1 + 0.7 * np.cos(np.linspace(0, 2 * np.pi, 200, endpoint=False)))))
    assert result["index"].values == pytest.approx(local.mean(), abs=0.01)


def test_the_spectral_gap_at_forward_endfire_is_flagged():
    result = solve("modulated-scalar", reactance=400, modulation=0.7, period=10, frequency=np.linspace(55, 59, 21))
    flagged = result["status"] == Status.NOT_CONVERGED
    assert 0 < flagged.sum() < 10
    assert (result["status"][~flagged] == Status.OK).all()
    assert (result["error"][flagged] > 1e-3).all()


@pytest.mark.parametrize(
    ("solver", "surface"),
    [
        ("modulated-scalar", {"reactance": [-300, 0, 500], "profile": ["cosine", "triangle"]}),
        ("modulated-slab", SLAB | {"polarization": ["TM", "TE"]}),
        ("modulated-tensor", TENSOR | {"angle": [0, 20], "period_xy": [6, 7.77]}),
    ],
)
def test_a_point_does_not_depend_on_its_grid(solver, surface):
    axes = surface | {"modulation": [0, 0.1, 0.3], "period": [3, 6, 14], "frequency": [17, 26]}
    whole, random = solve(solver, **axes), np.random.default_rng(0)
    for _ in range(12):
        point = whole.isel({name: random.integers(size) for name, size in whole.sizes.items()})
        alone = solve(solver, **axes | {name: point[name].item() for name in whole.dims})
        xr.testing.assert_allclose(point.reset_coords(drop=True), alone, rtol=1e-9, atol=1e-11)

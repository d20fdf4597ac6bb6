"""`sheet-pair` against references, the paper's formulas and a solver in 60 digits."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from naive_sheets import ETA, naive_decays, random_pair, reactances
from random_cells import assert_honest
from reference_rows import reference_rows, row_name
from scipy.constants import c, mu_0

from lensatlas.solvers import InputError, Status, solve

NONRESONANT = {"model": "nonresonant", "inductance": 10}
RESONANT = {"model": "resonant", "inductance": 10, "capacitance": 0.07}
RESONANCE = 1e-9 / (2 * np.pi * np.sqrt(10e-9 * 0.07e-12))
BOTH = ["TM", "TE"]


def pair(**parameters):
    return solve("sheet-pair", **parameters)


@pytest.mark.parametrize(("arguments", "answers"), reference_rows("sheet-pair", "index"), ids=row_name)
def test_reference(arguments, answers):
    result = pair(**arguments)
    assert float(result["index"]) == pytest.approx(answers["index"], rel=1e-8, nan_ok=True)
    assert result["status"] == (Status.NO_MODE if np.isnan(answers["index"]) else Status.OK)


@pytest.mark.parametrize(
    ("polarization", "frequency", "betas"), [("TM", 2.7, [117.58, 275.66]), ("TE", 5, [167.96, 153.34])]
)
def test_captions_of_figures_4_to_6(polarization, frequency, betas):
    index = pair(**NONRESONANT, spacing=[1, "10 nm"], frequency=frequency, polarization=polarization)["index"]
    assert index.values * 2e9 * np.pi * frequency / c == pytest.approx(betas, abs=0.01)


def test_every_mode_is_found_and_its_error_is_honest():
    true, stated = [], []
    for case in map(random_pair, range(400)):
        decays, result = naive_decays(case), pair(**case, mode=[1, 2, 3])
        found = result.isel(mode=slice(len(decays)))
        assert result["status"].values.tolist() == [Status.OK] * len(decays) + [Status.NO_MODE] * (3 - len(decays))
        assert found["decay"].values * c / (2e9 * np.pi * case["frequency"]) == pytest.approx(decays, rel=1e-10)
        true.extend(np.abs(found["index"].values / np.hypot(1, decays) - 1))
        stated.extend(found["error"].values)
    assert len(true) > 250
    assert_honest(true, stated)


@pytest.mark.parametrize("seed", range(60))
def test_group_index_is_the_slope(seed):
    case = random_pair(seed)
    result = pair(**case | {"frequency": case["frequency"] * np.array([1 - 1e-6, 1, 1 + 1e-6])}, mode=[1, 2])
    slope = (result["index"] * result["frequency"]).differentiate("frequency")
    np.testing.assert_allclose(result["group_index"].isel(frequency=1), slope.isel(frequency=1), rtol=1e-5)


@given(st.floats(5, 5000), st.floats(0.1, 100))
def test_a_single_sheet_is_dual_to_its_complement(reactance, frequency):
    # The second sheet is of the other kind and a kilometre away.
    far = {"model": "reactances", "spacing": 1e6, "frequency": frequency}
    tm = pair(**far, reactance_1=reactance, reactance_2=-100, polarization="TM")
    te = pair(**far, reactance_1=-(ETA**2) / (4 * reactance), reactance_2=100, polarization="TE")
    assert [float(tm["index"]), float(te["index"])] == pytest.approx([np.hypot(1, 2 * reactance / ETA)] * 2, rel=1e-13)


@pytest.mark.parametrize("second", [300, 300 * (1 - 1e-12), 120])
def test_far_apart_sheets_are_two_single_sheets(second):
    far = {"model": "reactances", "spacing": 3000, "frequency": 10, "mode": [1, 2]}
    tm = pair(**far, reactance_1=300, reactance_2=second, polarization="TM")
    te = pair(**far, reactance_1=-second, reactance_2=-300, polarization="TE")
    assert tm["index"].values == pytest.approx(np.hypot(1, 2 * np.array([300, second]) / ETA), rel=1e-14)
    assert te["index"].values == pytest.approx(np.hypot(1, ETA / (2 * np.array([second, 300]))), rel=1e-14)
    assert tm["group_index"].values == pytest.approx(tm["index"].values)


def assert_leaves_the_light_line(cutoff, **case):
    result = pair(**case, frequency=cutoff * np.array([1 - 1e-9, 1 + 1e-9]))
    assert result["status"].values.tolist() == [Status.NO_MODE, Status.OK]
    assert float(result["index"][1]) == pytest.approx(1, abs=1e-9)
    assert float(result["cutoff_frequency"][1]) == pytest.approx(cutoff, rel=1e-12)


@pytest.mark.parametrize("spacing", [1e-5, 1, 50])
def test_cutoffs_5_and_9(spacing):
    own, air, case = 10e-9, mu_0 * spacing * 1e-3, {"spacing": spacing, "polarization": "TE"}
    assert_leaves_the_light_line(1e-9 * ETA / (4 * np.pi * np.sqrt(own * (own + air))), **NONRESONANT, **case)
    middle = ETA**2 * 0.07e-12 / 8 + air / 2
    root = np.hypot(ETA / (4e9 * np.pi * RESONANCE), middle)
    for sign in (-1, 1):
        assert_leaves_the_light_line(
            RESONANCE * np.sqrt((own + middle + sign * root) / (own + air)), **RESONANT, **case
        )


def test_other_cutoffs():
    tm = pair(**RESONANT, spacing=1, polarization="TM", frequency=[3, RESONANCE * (1 + 1e-9)])
    assert tm["cutoff_frequency"].values == pytest.approx([0, RESONANCE])
    assert float(tm["index"][1]) == pytest.approx(1, abs=1e-9)
    for first, mode in ((-150, 2), (100, 1), (0, 1)):
        case = {"model": "reactances", "reactance_1": first, "reactance_2": -250, "spacing": 12, "polarization": "TE"}
        assert_leaves_the_light_line(1e-9 * (250 - first) / (2 * np.pi * mu_0 * 12e-3), **case, mode=mode)
    inductive = {"model": "reactances", "reactance_1": 100, "reactance_2": 200, "spacing": 1, "frequency": 1}
    cutoffs = pair(**inductive, polarization=BOTH, mode=[1, 2])["cutoff_frequency"]
    np.testing.assert_array_equal(cutoffs, [[0, 0], [np.nan, np.nan]])


def test_on_resonance_there_is_no_mode():
    for frequency in np.nextafter(RESONANCE, [0, RESONANCE, 10]):
        result = pair(**RESONANT, spacing=[1e-5, 1, 50], frequency=frequency, polarization=BOTH)
        assert (result["status"] == Status.NO_MODE).all()
        assert result["index"].isnull().all()


def test_polarization_split_closes_with_distance():
    result = pair(**NONRESONANT, polarization=BOTH, spacing=[1, 10, 100], frequency=[1, 6])
    tm, te = result["index"]
    xr.testing.assert_allclose(result["polarization_split"][0].drop_vars("polarization"), 2 * (tm - te) / (tm + te))
    split = result["polarization_split"].sel(polarization="TE")
    assert split.sel(frequency=1, spacing=1).isnull()
    assert split.sel(frequency=6, spacing=1) > 0.1 > 1e-9 > abs(split.sel(frequency=6, spacing=100))


def test_patches_and_grid():
    case = {"model": "patch-grid", "period": 10, "spacing": 10, "frequency": 4, "polarization": "TM"}
    first, second = reactances(case | {"strip_width": 0.2})
    same = pair(**case | {"model": "reactances", "period": None}, reactance_1=first, reactance_2=second)
    result = pair(**case, strip_width=[0.2, 10, 12])
    assert float(result["index"][0]) == pytest.approx(float(same["index"]), rel=1e-13)
    assert result["status"].values.tolist() == [Status.OK, Status.INVALID_GEOMETRY, Status.INVALID_GEOMETRY]


def test_a_point_does_not_depend_on_its_grid():
    whole = pair(**RESONANT, frequency=np.linspace(1, 14, 150), polarization=BOTH, spacing=np.geomspace(1e-5, 1e3, 90))
    for where in (
        {"frequency": 7, "polarization": 0, "spacing": 3},
        {"frequency": 140, "polarization": 1, "spacing": 88},
    ):
        point = whole.isel(where)
        alone = pair(**RESONANT, **{name: point[name].item() for name in where})
        xr.testing.assert_allclose(point.reset_coords(drop=True), alone, rtol=1e-14)


def test_the_limits_of_the_parameters_give_numbers_or_no_mode():
    ends, signed = [1e-9, 1, 1e9], [-1e12, -1e-300, 0, 1e-30, 1, 1e12]
    shared = {"spacing": ends, "frequency": ends, "polarization": BOTH, "mode": [1, 2]}
    for model in (
        {"model": "resonant", "inductance": ends, "capacitance": ends},
        {"model": "reactances", "reactance_1": signed, "reactance_2": signed},
    ):
        result = pair(**model, **shared)
        for name in ("index", "group_index", "decay", "error"):
            assert (np.isfinite(result[name]) == (result["status"] == Status.OK)).all()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"model": "resonant", "inductance": 1}, "needs a value for capacitance"),
        ({**NONRESONANT, "capacitance": 1}, "capacitance belongs to model = 'resonant'"),
        ({**NONRESONANT, "spacing": 0}, "spacing must be above 0"),
        ({**NONRESONANT, "mode": 0}, "mode must be at least 1"),
    ],
)
def test_bad_input(parameters, message):
    with pytest.raises(InputError, match=message):
        pair(**{"spacing": 1, "frequency": 1, "polarization": "TM"} | parameters)

"""The public functions of two sheets: currents, fields and mixing frequencies."""

import numpy as np
import pytest
from naive_sheets import ETA, naive_decays, random_pair, reactances
from scipy.constants import c

from lensatlas.solvers import InputError, Status, sheets, solve
from lensatlas.solvers.sheets import mixing_frequencies, sheet_currents, sheet_field

NONRESONANT = {"model": "nonresonant", "inductance": 10}
MODES = [case | {"mode": n + 1} for case in map(random_pair, range(90)) for n in range(len(naive_decays(case)))]


def test_public_names():
    assert set(sheets.__all__) == {"mixing_frequencies", "sheet_currents", "sheet_field"}


@pytest.mark.parametrize("case", MODES, ids=range(len(MODES)))
def test_fields_satisfy_the_sheet_conditions(case):
    currents, index = sheet_currents(**case), float(solve("sheet-pair", **case)["index"])
    k0 = 2e6 * np.pi * case["frequency"] / c
    skin = min(1e-9 * case["spacing"], 1e-9 / (k0 * index)) + 1e-11 * case["spacing"]
    for sheet, side, reactance in zip((1, 2), (1, -1), reactances(case), strict=True):
        field = sheet_field(**case, height=side * case["spacing"] / 2 + np.array([-skin, 0, skin]))
        below, on, above = (field.isel(height=n) for n in range(3))
        own = currents.sel(sheet=sheet)
        current = complex(own["magnitude"] * np.exp(1j * np.radians(own["phase"])))
        tm = case["polarization"] == "TM"
        jump = below["h_y"] - above["h_y"] if tm else above["h_x"] - below["h_x"]
        assert complex(jump) == pytest.approx(current, abs=1e-8 + 2 * skin * k0 * index)
        scale = max(abs(reactance), float(np.abs(field[["e_x", "e_y"]].to_array()).max()))
        assert complex(on["e_x" if tm else "e_y"]) == pytest.approx(1j * reactance * current, abs=1e-7 * scale)


@pytest.mark.parametrize("polarization", ["TM", "TE"])
@pytest.mark.parametrize("height", [-3, 0.2, 2])
def test_fields_satisfy_maxwell(polarization, height):
    field = sheet_field(
        **NONRESONANT, spacing=2, frequency=5, polarization=polarization, height=height + np.array([-1e-4, 0, 1e-4])
    )
    k0 = 2e6 * np.pi * 5 / c
    for curled, other, factor in (("e", "h", -1j * k0 * ETA), ("h", "e", 1j * k0 / ETA)):
        x, y, z = (field[f"{curled}_{axis}"] for axis in "xyz")
        along = -1j * k0 * field["index"]
        curl = (-y.differentiate("height"), x.differentiate("height") - along * z, along * y)
        for part, axis in zip(curl, "xyz", strict=True):
            assert complex(part[1]) == pytest.approx(factor * complex(field[f"{other}_{axis}"][1]), rel=1e-6)


def test_currents_of_figures_5_and_6():
    tm = sheet_currents(**NONRESONANT, spacing=[1, 1e-5], frequency=2.7, polarization="TM")
    te = sheet_currents(**NONRESONANT, spacing=[1, 1e-5], frequency=5, polarization="TE")
    assert tm["phase"].values.tolist() == [[0, 180]] * 2
    # One E drives reactances of opposite sign, so these are opposed too, though the paper's text has them in phase.
    assert te["phase"].values.tolist() == [[180, 0]] * 2
    assert tm["magnitude"].argmax("sheet").values.tolist() == [0, 0]
    assert te["magnitude"].argmax("sheet").values.tolist() == [1, 1]


@pytest.mark.parametrize(("polarization", "reactance"), [("TM", 200), ("TE", -200)])
def test_like_sheets_far_apart_keep_an_even_and_an_odd_mode(polarization, reactance):
    like = {"model": "reactances", "reactance_1": reactance, "reactance_2": reactance, "frequency": 10}
    currents = sheet_currents(**like, polarization=polarization, spacing=[20, 200, 1e6], mode=[1, 2])
    assert currents["magnitude"].values == pytest.approx(1)
    assert (currents["phase"].sel(sheet=2) == ([180, 0] if polarization == "TM" else [0, 180])).all()


def test_no_mode_has_no_field():
    field = sheet_field(**NONRESONANT, spacing=1, frequency=[1, 5], polarization="TE", height="2 mm")
    assert field["status"].values.tolist() == [Status.NO_MODE, Status.OK]
    assert field["e_x"].isnull().values.tolist() == field["h_z"].isnull().values.tolist() == [True, False]


def test_mixing_frequencies_6_10_and_11():
    single = mixing_frequencies(model="nonresonant", inductance=[2.5, 10])
    henry = np.array([2.5e-9, 10e-9])
    assert single["lower_frequency"].values == pytest.approx(1e-9 / (2 * np.pi * np.sqrt(henry * 4 * henry / ETA**2)))
    assert (single["upper_frequency"] == single["lower_frequency"]).all()
    resonant = {"model": "resonant", "inductance": 10, "capacitance": 0.07}
    mixing, inductance, capacitance = mixing_frequencies(**resonant), 10e-9, 0.07e-12
    term = ETA**2 * capacitance
    for name, sign in (("lower_frequency", -1), ("upper_frequency", 1)):
        top = term + 8 * inductance + sign * np.sqrt(term**2 + 16 * term * inductance)
        assert float(mixing[name]) == pytest.approx(
            1e-9 * np.sqrt(top / (8 * capacitance * inductance**2)) / (2 * np.pi)
        )
        near = solve(
            "sheet-pair",
            **resonant,
            spacing=1e-9,
            frequency=float(mixing[name]) * np.array([0.99, 1.01]),
            polarization="TM",
        )
        assert near["index"][0] < 100 < 1e4 < near["index"][1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mixing_frequencies(model="reactances", reactance_1=1, reactance_2=2), "no mixing frequency"),
        (lambda: mixing_frequencies(**NONRESONANT, spacing=1), "do not depend on spacing"),
        (lambda: mixing_frequencies(model=["nonresonant"], inductance=1), "model must be one value"),
        (lambda: sheet_field(**NONRESONANT, spacing=1, frequency=1, polarization="TM", height="1 GHz"), "height"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()

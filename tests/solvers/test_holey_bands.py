"""`holey-bands` and `holey-stopband` against finite elements, limits, and each other."""

import numpy as np
import pytest
from local_tables import holey_spec, write_table
from random_cells import assert_honest, random_cell
from reference_rows import reference_rows, row_name

from lensatlas.solvers import Status, solve
from lensatlas.solvers.holey.wave import setting

C = 299.792458
SQUARE = {"shape": "square", "period": 4, "size": 3, "depth": 1.5, "gap": 0.5}


def bands(**parameters):
    return solve("holey-bands", **parameters)


@pytest.mark.parametrize(("point", "answer"), reference_rows("holey-bands", "frequency"), ids=row_name)
def test_finite_element_values(point, answer):
    result = bands(**point, tolerance=2e-4)
    assert result["status"] == Status.OK
    assert float(result["frequency"]) == pytest.approx(answer["frequency"], rel=2e-4 + answer["uncertainty"])


@pytest.mark.parametrize("shape", ["square", "circle"])
def test_glide_bands_meet_at_the_zone_edge_and_mirror_bands_do_not(shape):
    result = bands(**SQUARE | {"shape": shape}, symmetry=["glide", "mirror"], phase_x=[179.999, 180], band=[1, 2])
    split = result["frequency"].diff("band") / result["frequency"].max("band")
    assert (split[0] < 1e-4).all()
    assert (split[1] > 0.1).all()


@pytest.mark.parametrize("symmetry", ["glide", "mirror"])
@pytest.mark.parametrize("size", [0, 0.02])
def test_vanishing_hole_gives_the_folded_light_lines(symmetry, size):
    cell = {"shape": "square", "period_x": 4, "period_y": 3, "size": size, "depth": 1, "gap": 0.5}
    result = bands(**cell, symmetry=symmetry, phase_x=[0, 180], phase_y=[0, 50], band=range(1, 8))
    s, t = np.indices((7, 7)).reshape(2, -1) - 3
    for x in (0, 180):
        for y in (0, 50):
            lines = np.sort(C * np.hypot((x / 360 + s) / 4, (y / 360 + t) / 3))[:7]
            np.testing.assert_allclose(result["frequency"].sel(phase_x=x, phase_y=y), lines, rtol=1e-5)


def test_wide_gap_has_its_own_standing_waves():
    """Between smooth plates the first standing wave comes in both polarizations."""
    result = bands(**SQUARE | {"size": 0, "gap": 6}, phase_x=30, band=[1, 2, 3, 4])
    np.testing.assert_allclose(result["frequency"], C * np.hypot(30 / 360 / 4, np.array([0, 1, 1, 2]) / 12), rtol=1e-5)


def test_error_is_honest(monkeypatch):
    points = [random_cell(s) | {"phase_x": 37 * s, "phase_y": 61 * s, "band": [1, 2, 3, 5]} for s in range(1, 13)]
    found = [bands(**point) for point in points]
    monkeypatch.setattr(setting, "DEGREES", (30,))
    truth = [bands(**point, tolerance=5e-5)["frequency"] for point in points]
    errors = [np.abs(result["frequency"] / true - 1) for result, true in zip(found, truth, strict=True)]
    assert_honest(errors, [result["error"] for result in found])


def test_modal_method_is_near_and_says_how_near():
    modal, edge = (bands(**SQUARE, phase_x=90, band=[1, 3], **method) for method in ({"method": "modal"}, {}))
    assert (np.abs(modal["frequency"] / edge["frequency"] - 1) <= modal["error"]).all()
    assert (modal["error"] < 0.01).all()


@pytest.mark.parametrize(
    ("cell", "below"),
    [
        (SQUARE, 2),
        ({"shape": "circle", "period": 4, "size": 3.2, "depth": 2, "gap": 0.2, "permittivity": 3}, 4),
        ({"shape": "rectangle", "period": 4, "size_x": 3, "size_y": 2.6, "depth": 1.5, "gap": 0.3}, 2),
        (SQUARE | {"symmetry": "mirror", "size": 2, "depth": 3, "permittivity": 10}, None),
    ],
)
def test_stopband_is_the_first_gap_in_a_survey_of_the_zone(cell, below):
    gap = solve("holey-stopband", **cell)
    phases = np.linspace(0, 180, 5)
    survey = bands(**cell, phase_x=phases, phase_y=phases, band=range(1, 8))["frequency"]
    tops, bottoms = survey.max(["phase_x", "phase_y"]).values[:-1], survey.min(["phase_x", "phase_y"]).values[1:]
    assert next(iter(np.flatnonzero(bottoms > 1.001 * tops) + 1), None) == below
    assert gap["status"] == (Status.OK if below else Status.NO_MODE)
    if below:
        assert 0.999 * tops[below - 1] <= gap["lower_edge"] <= 1.01 * tops[below - 1]
        assert 0.99 * bottoms[below - 1] <= gap["upper_edge"] <= 1.001 * bottoms[below - 1]


def test_both_build_tables(tmp_path):
    gaps = write_table(tmp_path, holey_spec("gaps", "holey-stopband", **SQUARE | {"size": [0, 1, 3, 4]})).dataset
    assert gaps["status"].values.tolist() == [Status.NO_MODE, Status.NO_MODE, Status.OK, Status.INVALID_GEOMETRY]
    assert float(gaps["upper_edge"][2]) == pytest.approx(59.174, rel=1e-3)
    table = write_table(tmp_path, holey_spec("bands", "holey-bands", **SQUARE, phase_x=[45, 90], band=[1, 2]))
    assert float(table.lookup(phase_x=90, band=2)["frequency"]) == pytest.approx(44.6127, rel=1e-3)
    with pytest.raises(ValueError, match="whose band is 1, 2"):
        table.lookup(phase_x=90, band=1.5)

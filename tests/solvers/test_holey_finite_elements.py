"""Outlines and a stopband against the converged values of `benchmarks/peer_values.py`."""

import pytest
from reference_rows import reference_rows, row_name

from lensatlas.solvers import Status, solve

TOLERANCE = 1e-3
STATIC = reference_rows("peer-static", "index")
ROUNDED = next(row for row in STATIC if "corner_radius" in row[0] and "symmetry" not in row[0])


def assert_covered(result, name, answer, uncertainty):
    difference = abs(float(result[name]) / answer[name] - 1)
    assert result["status"] == Status.OK
    assert difference <= TOLERANCE
    assert difference <= result["error"] + uncertainty


@pytest.mark.parametrize(("cell", "answer"), STATIC, ids=row_name)
def test_static_index(cell, answer):
    assert_covered(solve("holey-static", **cell), "index", answer, answer["uncertainty"])


@pytest.mark.parametrize(("cell", "answer"), [row for row in STATIC if row[0]["angle"] == "0"], ids=row_name)
def test_static_medium(cell, answer):
    result = solve("holey-static", **cell)
    # For these outlines the medium may be off by twice `error`.
    bound = 2 * float(result["error"]) + answer["uncertainty"]
    for name in ("eps_eff", "mu_xx", "mu_yy"):
        assert float(result[name]) == pytest.approx(answer[name], rel=bound)
    assert float(result["mu_xy"]) == pytest.approx(answer["mu_xy"], abs=bound * answer["mu_xx"])


def test_error_covers_a_rounded_square_at_a_tighter_tolerance():
    """eps_eff and mu may stop on different meshes, and then their errors do not cancel in the index."""
    cell, answer = ROUNDED
    assert_covered(solve("holey-static", **cell, tolerance=4e-4), "index", answer, answer["uncertainty"])


@pytest.mark.parametrize(("point", "answer"), reference_rows("peer-fullwave", "index"), ids=row_name)
def test_fullwave(point, answer):
    result = solve("holey-fullwave", **point)
    # The uncertainty is that of a frequency at a fixed wavenumber; the band's slope turns it into the index's.
    assert_covered(result, "index", answer, answer["uncertainty"] * result["group_index"] / result["index"])


@pytest.mark.parametrize(("cell", "answer"), reference_rows("peer-stopband", "lower_edge"), ids=row_name)
def test_stopband(cell, answer):
    result = solve("holey-stopband", **cell)
    for name in ("lower_edge", "upper_edge"):
        assert_covered(result, name, answer, answer["uncertainty"])

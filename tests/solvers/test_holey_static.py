"""`holey-static` against finite elements, limits, symmetries and the published method."""

import numpy as np
import pytest
from baseline import paper_index
from hypothesis import given
from hypothesis import strategies as st
from random_cells import assert_honest, random_cell
from reference_rows import reference_rows, row_name

from lensatlas.solvers import Status, solve
from lensatlas.solvers.holey.circle import CircleBasis
from lensatlas.solvers.holey.rectangle import RectangleBasis

SQUARE = {"shape": "square", "period": 4, "size": 3, "depth": 5, "gap": 0.1}
ROWS = [row for row in reference_rows("holey-static", "index") if row[0]["shape"] in ("square", "rectangle", "circle")]
seeds = st.integers(1000, 100_000)


def static(**parameters):
    return solve("holey-static", **parameters)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4])
@pytest.mark.parametrize(("cell", "answer"), ROWS, ids=row_name)
def test_finite_element_values(cell, answer, tolerance):
    result = static(**cell, tolerance=tolerance)
    assert result["status"] == Status.OK
    assert result["error"] <= tolerance
    assert float(result["index"]) == pytest.approx(answer["index"], rel=tolerance + answer["uncertainty"])
    for name in ("eps_eff", "mu_xx", "mu_yy", "mu_xy"):
        assert float(result[name]) == pytest.approx(answer[name], rel=tolerance + 3e-4)


def test_error_is_honest_on_200_cells(monkeypatch):
    cells = [random_cell(seed) | {"angle": 7 * seed} for seed in range(200)]
    results = {tolerance: [static(**cell, tolerance=tolerance) for cell in cells] for tolerance in (1e-3, 1e-4)}
    for basis in (RectangleBasis, CircleBasis):
        monkeypatch.setattr(basis, "COUNTS", (44,))
    truth = np.array([float(static(**cell)["index"]) for cell in cells])
    for tolerance, found in results.items():
        index, error, status = (np.array([r[name].item() for r in found]) for name in ("index", "error", "status"))
        assert_honest(np.abs(index / truth - 1), error)
        assert ((status == Status.OK) == (error <= tolerance)).all()
    assert all(result["status"] == Status.OK for result in results[1e-3])


@pytest.mark.parametrize("shape", ["square", "circle"])
@pytest.mark.parametrize("nothing", [{"size": 0}, {"depth": 0}, {"size": 1e-3}, {"depth": 1e-9}, {"depth": 1e-29}])
def test_no_hole_gives_one(shape, nothing):
    result = static(**SQUARE | {"shape": shape} | nothing)
    assert result["status"] == Status.OK
    for name in ("index", "eps_eff", "mu_xx", "impedance"):
        assert float(result[name]) == pytest.approx(1, abs=1e-6)


def test_small_deep_circle_has_the_known_polarisabilities():
    """A deep round hole keeps 0.8569 and 0.7104 of a thin wall's polarisabilities, 2a³/3 and 4a³/3."""
    radius, period, gap = 0.1, 4, 4
    result = static(shape="circle", size=2 * radius, period=period, gap=gap, depth=5)
    per_volume = 2 * radius**3 / (period**2 * gap)
    assert (1 / float(result["eps_eff"]) - 1) / per_volume == pytest.approx(0.857 * 2 / 3, rel=3e-3)
    assert (float(result["mu_xx"]) - 1) / per_volume == pytest.approx(0.710 * 4 / 3, rel=3e-3)


@given(seeds, st.floats(1e-3, 1e3))
def test_scaling_every_length_changes_nothing(seed, scale):
    cell = random_cell(seed)
    lengths = {key: value * scale for key, value in cell.items() if key.startswith(("size", "period", "gap", "depth"))}
    plain, scaled = static(**cell), static(**cell | lengths)
    assert float(scaled["index"]) == pytest.approx(float(plain["index"]), rel=1e-8)
    assert float(scaled["zone_edge_frequency"] * scale) == pytest.approx(float(plain["zone_edge_frequency"]), rel=1e-8)


@pytest.mark.parametrize("shape", ["square", "circle"])
def test_fourfold_cell_is_isotropic(shape):
    fourfold = static(shape=shape, size=3, period=4, depth=1, gap=0.1)
    # A period that differs by rounding takes the general path, which solves the two directions apart.
    for period_y in (4, 4 + 1e-12):
        result = static(shape=shape, size=3, period_x=4, period_y=period_y, depth=1, gap=0.1, angle=[0, 17, 45, 90])
        assert np.ptp(result["index"].values) < 1e-8
        assert float(result["eps_eff"]) == pytest.approx(float(fourfold["eps_eff"]), rel=1e-5)


@given(seeds, st.floats(-360, 360))
def test_swapping_x_and_y_turns_the_angle(seed, angle):
    cell = random_cell(seed)
    swapped = {key[:-1] + {"x": "y", "y": "x"}[key[-1]] if key[-2] == "_" else key: v for key, v in cell.items()}
    plain, turned = static(**cell, angle=angle), static(**swapped, angle=90 - angle)
    for name, other in [("index", "index"), ("mu_xx", "mu_yy"), ("zone_edge_frequency", "zone_edge_frequency")]:
        assert float(turned[other]) == pytest.approx(float(plain[name]), rel=1e-7)


def test_outputs_follow_their_definitions():
    result = static(shape="rectangle", size_x=1.5, size_y=4, period_x=4, period_y=5, depth=2, gap=0.1, angle=60)
    index, eps, mu_xx, mu_yy = (float(result[name]) for name in ("index", "eps_eff", "mu_xx", "mu_yy"))
    assert 1 / index**2 == pytest.approx((0.75 / mu_xx + 0.25 / mu_yy) / eps)
    assert float(result["impedance"]) == pytest.approx(index / eps)
    assert float(result["zone_edge_frequency"]) == pytest.approx(299.792458 / (2 * index * 5 * np.sqrt(0.75)))


def test_each_filling_acts_on_its_own_field():
    result = static(**SQUARE, permittivity=[1, 4, 1e8], permeability=[1e-6, 1, 3])
    assert result["eps_eff"].dims == ("permittivity",)
    assert result["mu_xx"].dims == ("permeability",)
    assert (np.diff(result["eps_eff"]) > 0).all()
    assert (np.diff(result["mu_xx"]) > 0).all()
    # Such a filling is metal to both fields.
    assert float(result["index"][-1, 0]) == pytest.approx(1, abs=1e-3)


def test_hole_that_does_not_fit_spoils_nothing_else():
    result = static(**SQUARE | {"shape": ["square", "circle"], "size": [3, 4, 4.5]})
    assert (result["status"] == [Status.OK, Status.INVALID_GEOMETRY, Status.INVALID_GEOMETRY]).all()
    for name in set(result.data_vars) - {"status"}:
        assert (np.isnan(result[name]) == [False, True, True]).all()


def test_unreachable_tolerance_keeps_the_value():
    result = static(**SQUARE, tolerance=1e-10)
    assert result["status"] == Status.NOT_CONVERGED
    assert float(result["index"]) == pytest.approx(1.54554, rel=2e-5)


def test_point_does_not_depend_on_its_grid():
    grid = static(**SQUARE | {"gap": [0.02, 0.5], "depth": [3, 0.05]}, permittivity=[1, 9], angle=[0, 30])
    point = static(**SQUARE | {"gap": 0.02, "depth": 0.05}, permittivity=9, angle=30)
    assert float(grid["index"].sel(gap=0.02, depth=0.05, permittivity=9, angle=30)) == pytest.approx(
        float(point["index"]), rel=1e-12
    )


def test_modal_method_is_the_published_one():
    for order, harmonics in [(6, 12), (10, 20)]:
        result = static(**SQUARE, method="modal", mode_order=order, harmonics=harmonics)
        assert float(result["index"]) == pytest.approx(paper_index(order=order, harmonics=harmonics), rel=1e-10)
        assert result["status"] == Status.NOT_CONVERGED
        assert result["error"] >= float(result["index"]) / 1.54554 - 1


@pytest.mark.parametrize("seed", range(6))
def test_modal_method_converges_to_the_edge_basis(seed):
    cell = random_cell(seed) | {"angle": 30}
    cell |= {key: 0.7 * min(cell["period_x"], cell["period_y"]) for key in cell if key in ("size", "size_x")}
    edge = static(**cell, tolerance=1e-4)
    coarse, fine = (static(**cell, method="modal", mode_order=m, harmonics=5 * m) for m in (8, 20))
    for name in ("eps_eff", "mu_xx", "mu_yy"):
        far, near = (abs(float(result[name] / edge[name]) - 1) for result in (coarse, fine))
        assert near < 0.6 * far + 1e-4
        assert near < 0.02

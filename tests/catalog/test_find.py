"""Inverse look-up against polynomials with known roots, and against the solver."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from local_tables import holey_spec, write_table
from made_up_tables import made_up

from lensatlas.solvers import InputError, Status, solve

CELL = {"shape": "square", "period": 4, "gap": 0.1}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    axes = {"size": {"start": 0.6, "stop": 4.2, "step": 0.1}, "depth": np.geomspace(0.5, 3, 8)}
    return write_table(tmp_path_factory.mktemp("atlas"), holey_spec(**CELL, **axes))


def index_of(**cell):
    return float(solve("holey-static", **CELL | cell)["index"])


def test_the_solver_returns_the_target_at_every_root(table):
    targets, depths = np.array([1.1, 1.3, 1.38, 1.45]), [1.1, 1.1, 2.2, 2.2]
    found = table.find(index=targets, vary="size", depth=depths)
    assert found["solutions"].values.tolist() == [1, 2, 2, 2]
    assert (found["size"].diff("solution")[1:] > 0).all()
    for n, rank in zip(*np.nonzero(np.isfinite(found["size"].values)), strict=True):
        root = found.isel(point=n, solution=rank)
        size, depth = float(root["size"]), depths[n]
        assert index_of(size=size, depth=depth) == pytest.approx(targets[n], rel=float(root["error"]))
        slope = (index_of(size=size + 0.03, depth=depth) - index_of(size=size - 0.03, depth=depth)) / 0.06
        assert float(root["slope"]) == pytest.approx(slope, rel=0.03)


def test_slope_on_a_logarithmic_axis():
    found = made_up({"gap": np.geomspace(0.1, 10, 9)}, {"index": np.log}).find(index=np.log(2))
    assert (found["gap"].item(), found["slope"].item()) == pytest.approx((2, 0.5))


def test_exact_polishes_with_the_solver(table):
    for size in table.find(index=1.3, vary="size", depth=1.1, exact=True)["size"].values:
        assert index_of(size=size, depth=1.1) == pytest.approx(1.3, rel=1e-8)


def test_an_unreachable_target_gives_the_range(table):
    found = table.find(index=[1.2, 3], vary="size", depth=1.1)
    highest = np.nanmax(table.lookup(size=np.linspace(0.6, 4.2, 4000), depth=1.1)["index"])
    assert found["highest"].values == pytest.approx(highest, rel=1e-6)
    assert np.isnan(found["size"][1]).all()
    assert (found["status"][1] == Status.NO_MODE).all()
    with pytest.raises(InputError, match=f"index runs from 1.00.* to {highest:.6g}"):
        table.find(index=3, vary="size", depth=1.1)


def test_a_value_at_a_node_is_found_once_even_at_an_end(table):
    stored = table.dataset["eps_eff"].isel(depth=0).dropna("size")
    found = table.find(eps_eff=stored.values, vary="size", depth=0.5)
    np.testing.assert_array_equal(found["size"], stored["size"].values[:, None])


@given(st.lists(st.integers(1, 199), min_size=3, max_size=3, unique=True))
def test_all_roots_of_a_cubic_are_found(hundredths):
    roots = np.sort(hundredths) / 100
    cubic = made_up({"size": np.linspace(0, 2, 6)}, {"index": np.polynomial.Polynomial.fromroots(roots) + 2})
    np.testing.assert_allclose(cubic.find(index=2)["size"], roots, atol=1e-9)


def test_no_root_is_found_across_a_band_edge():
    gapped = made_up({"size": np.arange(9)}, {"index": lambda size: np.where(size == 4, np.nan, 1 + size)})
    assert gapped.find(index=[3.5, 4.5, 5, 6.5])["solutions"].values.tolist() == [1, 0, 0, 1]


def test_two_targets_have_every_solution():
    axis = np.linspace(0, 3, 7)
    pair = made_up({"size_x": axis, "size_y": axis}, {"index": np.add, "mu_xx": np.multiply})
    found = pair.find(index=3.1, mu_xx=0.8 * 2.3, vary=["size_x", "size_y"])
    np.testing.assert_allclose([found["size_x"], found["size_y"]], [[0.8, 2.3], [2.3, 0.8]])
    np.testing.assert_allclose(found["slope_mu_xx_size_x"], [2.3, 0.8])
    with pytest.raises(InputError, match="not in every combination"):
        pair.find(index=2, mu_xx=1.5)


@pytest.mark.parametrize("angle", [0, [0, 90]])
def test_an_anisotropic_cell(tmp_path, angle):
    sizes = dict.fromkeys(("size_x", "size_y"), np.linspace(1.5, 3, 5))
    cell = {"shape": "rectangle", "depth": 2}
    table = write_table(tmp_path, holey_spec(**CELL | cell, **sizes, size=None, angle=angle))
    root = table.find(index_x=1.3, index_y=1.22, vary="size_x,size_y", exact=True).isel(solution=0)
    cell |= {name: float(root[name]) for name in sizes}
    assert [index_of(**cell, angle=angle) for angle in (0, 90)] == pytest.approx([1.3, 1.22], rel=1e-6)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"vary": "size", "depth": 1}, "Give one target or two"),
        ({"index": 1.3, "vary": "gap", "depth": 1}, "Vary one of: size, depth"),
        ({"index": 1.3, "vary": "size"}, "Missing: depth"),
        ({"index": 1.3, "vary": "size", "size": 2, "depth": 1}, "both varied and given"),
        ({"index": 1.3}, "one axis for each target"),
        ({"index": np.nan, "depth": 1}, "must be finite"),
    ],
)
def test_bad_request_is_refused(table, given, words):
    with pytest.raises(InputError, match=words):
        table.find(**given)

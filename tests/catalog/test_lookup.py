"""Look-up against the stored values and against the solver."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from local_tables import holey_spec, write_table
from random_cells import assert_honest

from lensatlas.catalog.interpolation import interpolate
from lensatlas.solvers import InputError, Status, solve

SPEC = holey_spec(
    shape=["square", "circle"],
    size={"start": 4.4, "stop": 0.8, "step": 0.2},
    depth={"start": 0.3, "stop": 2.1, "step": 0.3},
    gap=[0.5, "50 um", 0.1, 0.2],
    angle=[30],
) | {"block": {"size": 5, "depth": 4}}
POINT = {"shape": "square", "size": 3, "depth": 1.2, "gap": 0.1}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write_table(tmp_path_factory.mktemp("atlas"), SPEC)


def test_grid_points_are_exact(table):
    found = table.lookup(**{name: table.dataset[name] for name in table.dataset.dims})
    for name, stored in table.dataset.data_vars.items():
        np.testing.assert_array_equal(found[name], stored.broadcast_like(found[name]))


def test_error_between_grid_points_is_honest(table):
    random = np.random.default_rng(5)
    points = {
        "shape": random.choice(["square", "circle"], 150),
        "size": random.uniform(0.8, 3.8, 150),
        "depth": random.uniform(0.3, 2.1, 150),
        "gap": random.uniform(0.05, 0.5, 150),
    }
    found = table.lookup(**points)
    cells = ({name: values[i] for name, values in points.items()} for i in range(150))
    truth = [float(solve("holey-static", period=4, **cell, tolerance=2e-4)["index"]) for cell in cells]
    assert_honest(np.abs(found["index"] / truth - 1), found["error"])
    assert (found["status"] == Status.OK).all()
    assert np.median(found["error"]) < 1e-2


@given(st.lists(st.floats(0.2, 1), min_size=6, max_size=6), st.floats(0, 1), st.sampled_from([(), (1,), (4,), (0, 5)]))
def test_a_cubic_is_reproduced_whichever_way_the_stencil_shifts(steps, share, missing):
    nodes, cubic = np.cumsum(steps), np.polynomial.Polynomial([1, -2, 0.5, 0.3])
    values, x = cubic(nodes), nodes[2] + share * steps[3]
    values[list(missing)] = np.nan
    assert interpolate(x, nodes, values)[0] == pytest.approx(cubic(x), abs=1e-10)


def test_nothing_blends_into_a_hole_that_does_not_fit(table):
    found = table.lookup(**POINT | {"size": [3.7, 3.8, 3.9, 4.1], "depth": 1})
    assert found["status"].values.tolist() == [Status.OK] * 2 + [Status.INVALID_GEOMETRY] * 2
    for name in ("index", "eps_eff", "error"):
        assert np.isnan(found[name]).values.tolist() == [False, False, True, True]


def test_units_rounding_and_fixed_values_find_the_same_point(table):
    typed = table.lookup(shape="Square", size="0.3 cm", depth=0.1 * 12, gap="100 um", period="4 mm", symmetry="glide")
    xr.testing.assert_equal(
        typed[["index", "error"]].drop_vars("depth"), table.lookup(**POINT)[["index", "error"]].drop_vars("depth")
    )
    assert table.lookup(**POINT | {"depth": 0.3 * 7 + 1e-15})["status"] == Status.OK


def test_arrays_broadcast(table):
    found = table.lookup(**POINT | {"size": [[2], [2.5]], "depth": [0.5, 0.6, 1]})
    assert found["index"].shape == (2, 3)
    assert float(found["index"][1, 2]) == float(table.lookup(**POINT | {"size": 2.5, "depth": 1})["index"])
    assert table.lookup(**POINT | {"size": []})["index"].shape == (0,)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"size": [2, 5]}, "size = 5 mm is outside the table, whose size is 0.8 to 4.4 mm"),
        ({"gap": 0.04}, "gap is 0.05 to 0.5 mm"),
        ({"angle": 31}, "angle is 30 degree"),
        ({"shape": "rectangle"}, "Choose from: square, circle"),
        ({"size": np.nan}, "size must be finite"),
        ({"sise": 2}, "Did you mean 'size'"),
        ({"period": 5}, "period is fixed at 4 mm"),
        ({"symmetry": "mirror"}, "symmetry is fixed at glide"),
        ({"size": [1, 2], "depth": [1, 1.5, 2]}, "do not broadcast"),
    ],
)
def test_bad_point_is_refused(table, change, words):
    with pytest.raises(InputError, match=words):
        table.lookup(**POINT | change)


def test_missing_axes_are_listed(table):
    with pytest.raises(InputError, match=r"Missing: depth \(0.3 to 2.1 mm\); gap"):
        table.lookup(shape="square", size=2)

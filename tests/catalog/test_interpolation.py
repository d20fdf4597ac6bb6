"""The kinds of interpolation, the fast paths, and angles folded by symmetry."""

import json
import shutil

import numpy as np
import pytest
import xarray as xr
from local_tables import holey_spec, write_table
from made_up_tables import made_up
from random_cells import assert_honest

from lensatlas.catalog import CatalogError, open_catalog, sampling
from lensatlas.catalog.table_axis import TableAxis
from lensatlas.solvers import InputError, Status, solve

AXES = {"size": [1, 1.2, 1.5, 1.7, 2, 2.4, 2.7, 3], "gap": np.geomspace(0.1, 2, 7), "depth": [1, 1.5, 2]}


def smooth(size, gap, depth):
    return 2 + np.sin(1.5 * size) * np.exp(-gap) * np.tanh(depth) / 2


def random_points(count):
    random = np.random.default_rng(1)
    return {name: random.uniform(axis[0], axis[-1], count) for name, axis in AXES.items()}


@pytest.fixture
def banded():
    outputs = {
        "index": lambda size, gap, depth: np.where(size * gap > 2.5, np.nan, smooth(size, gap, depth)),
        "radiating_harmonics": lambda size, gap, depth: np.floor(2 * size),
        "principal_angle": lambda size, gap, depth: (140 + 20 * size) % 180,
    }
    return made_up(AXES, outputs)


@pytest.mark.parametrize("interpolation", ["cubic", "linear", "nearest"])
def test_every_interpolation_states_its_error(banded, interpolation):
    points = random_points(600)
    found = banded.lookup(**points, interpolation=interpolation)
    ok = (found["status"] == Status.OK).values
    assert 200 < ok.sum() < 600
    assert np.isnan(found["index"][~ok]).all()
    assert_honest(np.abs(found["index"] / smooth(**points) - 1)[ok], found["error"][ok])


@pytest.mark.parametrize("method", ["linear", "nearest"])
def test_lower_orders_agree_with_xarray(method):
    points = {name: xr.DataArray(values, dims="n") for name, values in random_points(50).items()}
    grid = xr.DataArray(smooth(*np.meshgrid(*AXES.values(), indexing="ij")), AXES, list(AXES))
    found = made_up(AXES, {"index": smooth}).lookup(**points, interpolation=method)
    np.testing.assert_allclose(found["index"], grid.interp(points, method=method), rtol=1e-12)


def test_counts_and_directions_are_not_blended(banded):
    found = banded.lookup(size=[1.3, 1.45, 1.9, 2.1], gap=0.3, depth=1.2)
    assert found["radiating_harmonics"].values.tolist() == [2, 3, 4, 4]
    np.testing.assert_allclose(found["principal_angle"], [166, 169, 178, 2], atol=0.01)


def test_fast_paths_agree_with_the_plain_one(banded, monkeypatch):
    points = random_points(400)
    points["depth"][::3] = 1.5
    points["gap"][::6], points["size"][::12] = 0.1, 1.2
    plain = banded.lookup(**points)
    assert not banded._stored.residents
    for n in range(120):
        single = banded.lookup(**{name: values[n] for name, values in points.items()})
        xr.testing.assert_allclose(single, plain.isel(point=n), rtol=1e-9)
        assert (single.attrs, single["index"].attrs, single["status"].dtype) == (
            plain.attrs,
            plain["index"].attrs,
            "u1",
        )
    assert banded._stored.residents
    banded._stored.residents = {}
    monkeypatch.setattr(sampling, "_WORTH_COMPILING", 0)
    xr.testing.assert_allclose(banded.lookup(**points), plain, rtol=1e-9)
    assert banded._stored.residents


@pytest.mark.parametrize("moving", [("angle",), ("size",), ("size", "angle"), ("size", "depth", "angle")], ids=str)
def test_the_compiled_path_blends_outputs_that_omit_an_axis(tmp_path, monkeypatch, moving):
    axes = {"size": np.linspace(2, 3, 5), "depth": np.linspace(1, 2, 3), "angle": np.linspace(0, 90, 7)}
    table = write_table(tmp_path, holey_spec(period=None, period_x=4, period_y=5, **axes))
    assert "angle" not in table._stored.outputs["principal_angle"].dims
    random = np.random.default_rng(2)
    points = {
        name: random.uniform(axis[0], axis[-1], 600) if name in moving else random.choice(axis, 600)
        for name, axis in axes.items()
    }
    plain = table.lookup(**points)
    assert not table._stored.residents
    monkeypatch.setattr(sampling, "_WORTH_COMPILING", 0)
    xr.testing.assert_allclose(table.lookup(**points), plain, rtol=1e-9)
    assert table._stored.residents


@pytest.mark.parametrize("nodes", [2, 64, 65])
def test_many_values_find_their_places_on_an_axis(nodes):
    values = np.linspace(1, 3, nodes)
    axis = TableAxis("size", values, {"units": "mm"})
    wanted = np.r_[values, np.random.default_rng(3).uniform(1, 3, 20_000)]
    place = axis.locate(wanted)
    assert (place.lower == (wanted[:, None] >= values).sum(axis=1) - 1).all()
    assert (place.between == ~np.isin(wanted, values)).all()
    assert np.flatnonzero(~axis.covers(np.r_[0.99, 3.01, np.nan, np.inf, wanted])).tolist() == [0, 1, 2, 3]


def test_only_the_needed_chunks_are_read(tmp_path):
    table = write_table(tmp_path, holey_spec(size=np.linspace(1, 3.2, 12), depth=1) | {"block": {"size": 2}})
    expected = float(table.lookup(size=1.3)["index"])
    for name in ("index", "status"):
        shutil.move(table.path / name / "c" / "4", tmp_path / name)
    table = open_catalog(tmp_path)["cells"]
    assert [float(table.lookup(size=1.3)["index"]) for _ in range(12)] == [expected] * 12
    with pytest.raises(CatalogError, match="missing"):
        table.lookup(size=2.7)


def test_folded_angles_agree_with_the_solver(tmp_path):
    cell = {"shape": "rectangle", "size": None, "size_x": 2, "size_y": 3.4, "depth": 2}
    table = write_table(tmp_path, holey_spec(**cell, angle={"start": 0, "stop": 90, "step": 10}))
    angles = [-30, 120, 200, 360, 1e6]
    found = table.lookup(angle=angles)
    np.testing.assert_allclose(found["index"], solve("holey-static", **cell, period=4, gap=0.2, angle=angles)["index"])
    assert found["angle"].values.tolist() == angles


KITE, SCALENE = json.dumps([[2, 0], [0, 1], [-1, 0], [0, -1]]), json.dumps([[0, 0], [2, 0], [0.5, 1]])


@pytest.mark.parametrize(
    ("cell", "folds"),
    [
        ({"shape": "circle", "rotation": 17.0}, {-10, 100, 80}),
        ({"shape": "square", "rotation": 45.0}, {-10, 100, 80}),
        ({"shape": "square", "rotation": 20.0}, {100}),
        ({"shape": "square", "period_x": 4.0, "period_y": 5.0}, {-10}),
        ({"shape": "ellipse", "size_x": 1.0, "size_y": 2.0, "rotation": 90.0}, {-10}),
        ({"shape": "ellipse", "size_x": 1.0, "size_y": 2.0, "rotation": 30.0}, set()),
        ({"shape": "triangle", "rotation": 30.0}, {-10}),
        ({"shape": "triangle", "rotation": 10.0}, set()),
        ({"shape": "polygon", "vertices": KITE}, {-10}),
        ({"shape": "polygon", "vertices": SCALENE}, set()),
        ({}, set()),
    ],
)
def test_an_angle_folds_only_where_symmetry_allows(cell, folds):
    table = made_up({"angle": [0, 10, 20]}, {"index": lambda angle: 1 + angle}, cell)
    for angle in (190, -10, 100, 80):
        if angle in {190} | folds:
            assert table.lookup(angle=angle)["index"] == 11
        else:
            with pytest.raises(InputError, match=f"angle = {angle} degree is outside"):
                table.lookup(angle=angle)


def test_unknown_interpolation_is_refused(banded):
    with pytest.raises(InputError, match="Did you mean 'linear'"):
        banded.lookup(size=2, gap=1, depth=1, interpolation="lineal")


def test_a_cubic_never_makes_an_attenuation_negative():
    steep = made_up({"size": [1, 2, 3, 4]}, {"index": lambda s: s, "attenuation": lambda s: 10.0 ** (-2 * s)})
    assert steep.lookup(size=[1.5])["attenuation"] == pytest.approx(0.0032, abs=1e-4)  # the cubic's own value
    line = (1e-4 + 1e-6) / 2
    for _ in range(12):  # single points take a path of their own once they are frequent
        assert float(steep.lookup(size=2.5)["attenuation"]) == pytest.approx(line)
    np.testing.assert_allclose(steep.lookup(size=np.full(300_000, 2.5))["attenuation"], line)

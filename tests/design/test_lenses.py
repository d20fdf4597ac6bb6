"""Lenses against their profiles' formulas and the solver."""

import json

import numpy as np
import pytest
from local_tables import holey_spec, write_table
from made_up_tables import made_up

from lensatlas.design import design_lens
from lensatlas.solvers import InputError, solve

CELL = {"shape": "square", "period": 4, "depth": 2, "gap": 0.1}
HOLES = {"shape": "circle", "period": 2.0, "depth": 1.0, "gap": 0.1, "symmetry": "glide"}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write_table(
        tmp_path_factory.mktemp("atlas"), holey_spec(**CELL, size={"start": 0.8, "stop": 4.2, "step": 0.1})
    )


@pytest.fixture(scope="module")
def steep():
    return made_up({"size": np.linspace(0, 1.9, 8)}, {"index": lambda size: 1 + size**2}, HOLES)


def report(lens):
    return json.loads(lens.attrs["report"])


def radii(lens):
    return np.hypot(lens["x"], lens["y"]).values


def test_luneburg_on_a_glide_lattice(table):
    lens = design_lens("luneburg", table, radius="4 cm")
    for plate, shift in (("bottom", 0), ("top", 2)):
        own = lens.isel(hole=lens["plate"] == plate)
        assert set(own["x"].values % 4) == set(own["y"].values % 4) == {shift}
        assert own["x"].sum() == own["y"].sum() == 0
    assert lens.sizes["hole"] + report(lens)["cells_without_hole"] == 317 + 316  # Gauss's circle problem
    assert (np.diff(lens["size"][np.argsort(radii(lens))]) <= 0).all()  # one branch
    free = lens.isel(hole=lens["limit"] == "none")
    sizes, which = np.unique(free["size"], return_inverse=True)
    solved = solve("holey-static", **CELL, size=sizes)["index"].values[which]
    np.testing.assert_allclose(solved, np.sqrt(2 - (radii(free) / 40) ** 2), rtol=5e-4)


@pytest.mark.parametrize(
    ("profile", "options", "formula"),
    [
        ("fisheye", {}, lambda r: 2 / (1 + r**2)),
        ("Half-Fisheye", {}, lambda r: 2 / (1 + r**2)),
        ("gutman", {"focus": 12}, lambda r: np.sqrt(1 + 0.36 - r**2) / 0.6),
        ("luneburg", {"rim_index": 1.5}, lambda r: 1.5 * np.sqrt(2 - r**2)),
    ],
)
def test_named_profiles(steep, profile, options, formula):
    lens = design_lens(profile, steep, radius=20, **options)
    np.testing.assert_allclose(1 + lens["size"] ** 2, formula(radii(lens) / 20), atol=3e-5)
    assert (lens["x"].max() == 0) == profile.startswith("Half")


def test_profiles_from_files(steep, tmp_path):
    (tmp_path / "r.csv").write_text("My lens\n\nR (cm);N\n2;1,2\n0;1,6\n")
    lens = design_lens(tmp_path / "r.csv", steep)
    np.testing.assert_allclose(lens["index"], 1.6 - 0.02 * radii(lens), atol=3e-5)
    for extra in ("", "13,1,1.65\n"):  # a grid, and scattered points
        (tmp_path / "xy.csv").write_text("x,y,n\n0,-4,1.2\n20,-4,1.6\n0,4,1.4\n20,4,1.8\n" + extra.replace("65", "585"))
        lens = design_lens(tmp_path / "xy.csv", steep)
        np.testing.assert_allclose(lens["index"], 1.3 + 0.02 * lens["x"] + 0.025 * lens["y"], atol=3e-5)
        assert lens.sizes["hole"] == 11 * 5 + 10 * 4
    with pytest.raises(InputError, match="covers r from 0 to 20 mm"):
        design_lens(tmp_path / "r.csv", steep, radius=30)


def test_the_rim_takes_the_nearer_of_the_smallest_hole_and_none(steep):
    every, lens = (design_lens("luneburg", steep, radius=21.3, min_size=size) for size in (None, 0.4))
    assert lens["size"].min() == pytest.approx(0.4, abs=1e-9)
    assert lens.sizes["hole"] == (every["target_index"] > 1.08).sum()
    small = every["target_index"].values[every["target_index"] < 1.16]
    assert report(lens)["limits"]["min_size"]["largest"] == pytest.approx(np.minimum(small - 1, 1.16 - small).max())
    assert report(lens)["index_miss_without_workshop_limits"]["largest"] < 2e-5


def test_walls_and_drills(table):
    lens = design_lens("luneburg", table, radius=40, min_wall=1.7)
    assert 2.3 - 2e-5 < lens["size"].max() <= 2.3
    cost = np.sqrt(2) - float(solve("holey-static", **CELL, size=2.3)["index"])
    assert report(lens)["limits"]["min_wall"]["largest"] == pytest.approx(cost, abs=5e-4)

    lens = design_lens("luneburg", table, radius=40, drills=[0.1, 1, "1.5 mm", 2, 2.5, 3.7])
    offered = solve("holey-static", **CELL, size=[1, 1.5, 2, 2.5])["index"]
    nearest = abs(offered - lens["target_index"]).idxmin("size")
    np.testing.assert_array_equal(lens["size"], nearest)
    assert any("drills 0.1 mm" in warning for warning in report(lens)["warnings"])


def test_out_of_reach_says_by_how_much(table, tmp_path):
    highest = float(table.lookup(size=np.linspace(2.5, 3.5, 999))["index"].max())
    with pytest.raises(InputError, match=f"misses it by {2 - highest:.3g}.*smaller gap.*--clip"):
        design_lens("fisheye", table, radius=40, out=tmp_path / "lens")
    assert not (tmp_path / "lens").exists()
    assert design_lens("fisheye", table, radius=40, clip=True)["index"].max() == pytest.approx(highest)


def test_compressed_lens(tmp_path):
    cell = CELL | {"shape": "rectangle", "size": None}
    table = write_table(
        tmp_path, holey_spec(**cell, size_x=np.linspace(0.6, 2.4, 19), size_y=np.linspace(1.4, 3.4, 11))
    )
    with pytest.raises(InputError, match="compress less"):
        design_lens("compressed-luneburg", table, radius=30, compression=1.08)
    lens = design_lens("compressed-luneburg", table, radius=30, compression=1.08, clip=True, check=True, frequency=15)
    free = np.flatnonzero(lens["limit"] == "none")
    assert free.size > 0.6 * lens.sizes["hole"]
    for hole in (lens.isel(hole=n) for n in free[::25]):
        index = np.sqrt(2 - ((1.08 * hole["x"]) ** 2 + hole["y"] ** 2) / 900).item()
        solved = solve(
            "holey-static", **cell, size_x=hole["size_x"].item(), size_y=hole["size_y"].item(), angle=[0, 90]
        )
        assert solved["index"].values == pytest.approx([1.08 * index, index], rel=2e-3)
    assert report(lens)["direction_spread"] >= 0.0799
    beams = report(lens)["check"]
    assert beams["realised"]["beam_width"] == pytest.approx(beams["ideal"]["beam_width"], rel=0.05)
    walled = design_lens("compressed-luneburg", table, radius=30, compression=1.08, clip=True, min_wall=1.2)
    assert 2.7 < walled["size_y"].max() <= 2.8 < lens["size_y"].max()


def test_the_index_is_matched_along_the_angle():
    axes = {"size": np.linspace(0, 1.9, 8), "angle": [0, 45]}
    table = made_up(axes, {"index": lambda size, angle: (1 + size) * (1 + angle / 900)}, HOLES)
    lens = design_lens("luneburg", table, radius=10, angle=135, rim_index=1.1)
    np.testing.assert_allclose(1.05 * (1 + lens["size"]), lens["target_index"], atol=1e-5)
    assert report(lens)["direction_spread"] == pytest.approx(0.05)


def test_a_printed_surface_gives_cells(tmp_path):
    sheets = {"model": "nonresonant", "spacing": 1, "frequency": 10, "polarization": "TM"}
    inductances = {"inductance": {"start": 2, "stop": 40, "num": 30, "scale": "log"}}
    table = write_table(tmp_path, {"name": "s", "solver": "sheet-pair", "parameters": sheets | inductances})
    low = float(table.dataset["index"].min())
    with pytest.raises(InputError, match="--rim-index"):
        design_lens("luneburg", table, radius=30, rim_index=low - 0.02)
    lens = design_lens("luneburg", table, radius=30, rim_index=low + 0.01, pitch=5, check=True, out=tmp_path / "out")
    assert (tmp_path / "out" / "cells.csv").read_text().startswith("x,y,inductance,target_index,index")
    assert not list((tmp_path / "out").glob("*.dxf"))
    cell = lens.isel(cell=40)
    solved = solve("sheet-pair", **sheets, inductance=cell["inductance"].item())["index"]
    assert solved == pytest.approx(cell["target_index"].item(), rel=1e-3)


@pytest.mark.parametrize(
    ("profile", "options", "words"),
    [
        ("luneberg", {}, "Did you mean 'luneburg'"),
        ("luneburg", {"radius": None}, "needs its radius"),
        ("luneburg", {"radius": -1}, "radius must be above 0"),
        ("luneburg", {"radius": 0.06}, "no larger than a cell"),
        ("luneburg", {"radius": 6e4}, "Check the radius's unit"),
        ("luneburg", {"min_size": 2, "min_wall": 3}, "meets the workshop's limits"),
        ("luneburg", {"drills": [10]}, "No drill lies in the table"),
        ("luneburg", {"check": True}, "needs a frequency"),
        ("luneburg", {"gap": 0.3}, "gap is fixed"),
        ("luneburg", {"angle": 30}, "angle is fixed"),
        ("luneburg", {"pitch": 3}, "its own period"),
        ("fisheye", {"compression": 2}, "compression belongs"),
        ("compressed-luneburg", {"compression": 1.2}, "one axis for each target"),
    ],
)
def test_bad_lens_is_refused(table, profile, options, words):
    with pytest.raises(InputError, match=words):
        design_lens(profile, table, **{"radius": 40} | options)

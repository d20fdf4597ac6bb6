"""Reading specs, and cutting their grids into blocks."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from local_tables import holey_spec

from lensatlas.catalog.blocks import MAX_BLOCK_POINTS
from lensatlas.catalog.spec import read_spec
from lensatlas.solvers import InputError

EXAMPLE = Path(__file__).parents[2] / "examples" / "square-holes.toml"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_spec_reads_as_any_editor_saves_it(tmp_path, encoding, newline):
    text = EXAMPLE.read_text().replace("um", "µm").replace("nµm", "num").replace("period", "Period")
    (tmp_path / "spec.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_spec(tmp_path / "spec.toml").as_mapping() == read_spec(EXAMPLE).as_mapping()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"solvr": 1}, "Did you mean 'solver'"),
        ({"solver": "holey"}, "Unknown solver"),
        *(({"name": name}, "name .* must not be a path") for name in ("../x", "/x", "a/b", "a\\b", "..", "", 3, "a\n")),
        ({"parameters": 3}, "parameters must be a table"),
        ({"parameters": {"tolerance": 1e-3}}, "tolerance is below the line"),
        ({"description": 3}, "description must be text"),
        ({"block": {"gap": 1}}, "Unknown axis in block"),
        ({"block": {"size": 0}}, "block.size"),
    ],
)
def test_bad_spec_names_the_key(change, words):
    with pytest.raises(InputError, match=words):
        read_spec(holey_spec() | change)


def test_broken_toml_shows_its_line(tmp_path):
    (tmp_path / "spec.toml").write_text(EXAMPLE.read_text().replace("period = 4", "period = 4 mm"))
    with pytest.raises(InputError, match=r"line 6.*'period = 4 mm'.*quotes"):
        read_spec(tmp_path / "spec.toml")


def test_huge_grid_is_refused_before_allocating():
    axis = {"start": 1, "stop": 2, "num": 10**7}
    read_spec(holey_spec())
    tracemalloc.start()
    with pytest.raises(InputError, match=r"size \(1e\+07\) × depth .* limit of 1e\+11"):
        read_spec(holey_spec(size=axis, depth=axis))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**6


def test_ten_billion_points_can_be_planned():
    axis = {"start": 1, "stop": 2, "num": 100}
    spec = read_spec(holey_spec(size=axis, depth=axis, gap=axis, permittivity=axis, angle=axis))
    assert spec.grid.points == 10**10
    assert np.prod(list(spec.blocks.lengths.values())) <= MAX_BLOCK_POINTS
    assert spec.blocks.lengths["size"] == 1
    assert spec.blocks.lengths["angle"] == 100


def spread(count):
    return {"start": 1, "stop": 2, "num": count}


def test_blocks_grow_with_the_table_while_there_are_enough_to_share():
    small, middling, large = (
        read_spec(holey_spec(size=spread(n), depth=spread(60))).blocks for n in (160, 10240, 10**5)
    )
    assert small.lengths["size"] == 40
    assert (middling.lengths["size"], len(middling)) == (160, 64)
    assert 160 < large.lengths["size"] <= 320


@pytest.mark.parametrize(
    ("outline", "meshed"),
    [
        ({"shape": "triangle"}, True),
        ({"shape": ["square", "ellipse"]}, True),
        ({"corner_radius": 0.2}, True),
        ({"rotation": [0, 30]}, True),
        ({"rotation": [0, 90]}, False),
        ({"shape": "circle", "rotation": 30}, False),
    ],
)
@pytest.mark.parametrize("solver", [{}, {"solver": "holey-fullwave", "frequency": 10}])
def test_each_meshed_outline_has_a_block_of_its_own(solver, outline, meshed):
    blocks = read_spec(holey_spec(size=spread(2), depth=[1, 2], **outline, **solver)).blocks
    assert (blocks.lengths["size"], blocks.lengths["depth"]) == (1 if meshed else 2, 2)


def test_very_many_outlines_share_blocks():
    blocks = read_spec(holey_spec(shape="triangle", size=spread(2000), rotation=spread(1000))).blocks
    assert 25_000 < len(blocks) <= 50_000


@given(st.lists(st.integers(1, 60), min_size=3, max_size=3), st.integers(1, 9))
def test_blocks_cover_each_point_once(sizes, length):
    axes = {name: np.linspace(1, 2, size) for name, size in zip(("size", "depth", "gap"), sizes, strict=True)}
    blocks = read_spec(holey_spec(**axes) | {"block": {"depth": length}}).blocks
    visits = np.zeros(sizes, int)
    for number in range(len(blocks)):
        visits[tuple(blocks.region(number).values())] += 1
    assert (visits == 1).all()


def test_foreign_code_page_matters_only_outside_comments(tmp_path):
    path = tmp_path / "spec.toml"
    path.write_bytes(f"# линза\n{EXAMPLE.read_text()}".encode("cp1251"))
    assert read_spec(path).name == "square-holes"
    path.write_bytes(EXAMPLE.read_text().replace("square-holes", "линза").encode("cp1251"))
    with pytest.raises(InputError, match="Save it as UTF-8"):
        read_spec(path)

"""Writing the explorer page: its size, its faults and its commands. `test_explorer_page.py` opens it."""

import json
import re
import shutil
import tracemalloc
from pathlib import Path

import fsspec
import numpy as np
import pytest
from local_tables import flip_bit, holey_spec, spec_file, write_table
from made_up_tables import made_up
from processes import invoke

from lensatlas.catalog.table import stored_of
from lensatlas.design import write_explorer
from lensatlas.design.explorer import packing
from lensatlas.design.explorer.thinning import data_bytes, kept_indices


def data_of(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text(encoding="utf-8"))[1])


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas")
    write_table(path, holey_spec("small"))
    sheets = {"model": "nonresonant", "inductance": 2, "polarization": ["TM", "TE"]}
    sheets |= {"spacing": {"start": 1, "stop": 9, "num": 40}, "frequency": {"start": 1, "stop": 30, "num": 300}}
    write_table(path, {"name": "large", "solver": "sheet-pair", "parameters": sheets})
    return path


@pytest.mark.parametrize("limit", [0.1, 0.3, 1])
def test_only_the_large_table_is_thinned_and_the_page_keeps_to_its_size(atlas, tmp_path, limit):
    out = tmp_path / "site" / "atlas.html"
    report = json.loads(invoke("explore", "--catalog", atlas, "--out", out, "--max-mb", limit, "--json").stdout)
    assert 0.7e6 * limit < report["bytes"] == out.stat().st_size <= 1e6 * limit
    large, small = report["tables"]
    assert large["points_shown"] < large["points"] == 24000
    assert small["points_shown"] == small["points"] == 6
    axes = {axis["name"]: axis["values"] for axis in data_of(out)["tables"][0]["axes"]}
    assert (axes["polarization"], axes["frequency"][0], axes["frequency"][-1]) == (["TM", "TE"], 1, 30)
    assert [path.name for path in out.parent.iterdir()] == ["atlas.html"]


def test_thinning_takes_back_the_room_that_halving_an_axis_leaves():
    table = stored_of(made_up({"size": range(400), "depth": range(60)}, {"index": lambda size, depth: 1}, chunk=400))
    room = data_bytes(table, {"size": 58, "depth": 60}) - 1
    counts = {name: kept.size for name, kept in kept_indices(table, room).items()}
    assert 0.85 * room < data_bytes(table, counts) <= room


def test_thinning_never_holds_a_whole_output(monkeypatch):
    axes = {"size": np.arange(2000), "depth": np.arange(1500)}
    table = stored_of(made_up(axes, {"index": lambda size, depth: size + depth / 1e4}, chunk=250))
    table.attrs |= {"description": "", "created": "", "largest_error": 0.0, "statuses": "{}"}
    kept = kept_indices(table, 1e5)
    tracemalloc.start()
    entry = packing.packed(table, kept)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(json.dumps(entry)) < 1.02e5
    assert peak < 8 * 2000 * 1500 / 2


@pytest.mark.parametrize("file", ["index/c/0/0", "size/c/0", "zarr.json"])
def test_a_damaged_table_is_named_and_left_out(tmp_path, file):
    catalog, out = tmp_path / "atlas", tmp_path / "atlas.html"
    write_table(catalog, holey_spec("sound"))
    flip_bit(write_table(catalog, holey_spec("broken")).path / file, 7)
    result = invoke("explore", "--catalog", catalog, "--out", out)
    assert result.exit_code == 1
    assert re.search("broken is left out.*damaged", result.stderr)
    assert ([table["name"] for table in data_of(out)["tables"]], data_of(out)["unreadable"]) == (["sound"], ["broken"])
    before = out.read_bytes()
    result = invoke("explore", "broken", "--catalog", catalog, "--out", out)
    assert (result.exit_code, "is not written" in result.stderr, out.read_bytes()) == (1, True, before)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["smal"], "small"),
        (["--max-mb", "0"], "above 0"),
        (["--max-mb", "nan"], "finite"),
        (["--max-mb", "0.01"], "Raise --max-mb"),
        (["--out", "spec.toml"], "ends in .html"),
        (["--out", f"{'a' * 300}.html"], "cannot be written"),
        (["--catalog", "."], "no tables to explore. Make one with `lensatlas build"),
    ],
)
def test_bad_input_leaves_the_old_page(atlas, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    Path("atlas.html").write_text("old")
    result = invoke("explore", "--catalog", atlas, "--out", "atlas.html", *words)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_first_format_and_one_name(tmp_path):
    catalog = shutil.copytree(Path(__file__).parents[1] / "formats" / "1", tmp_path / "atlas")
    report = write_explorer(tmp_path / "atlas.html", "cells", catalog=catalog)
    assert ([table["name"] for table in report["tables"]], report["unreadable"]) == (["cells"], {})


def test_a_password_in_the_catalog_s_address_is_not_mailed(atlas, tmp_path):
    memory, url = fsspec.filesystem("memory"), "memory://ada:secret@site"
    memory.put(str(atlas / "small"), f"{url}/small", recursive=True)
    try:
        assert write_explorer(tmp_path / "atlas.html", "small", catalog=url)["tables"]
    finally:
        memory.rm(url, recursive=True)
    assert b"secret" not in (tmp_path / "atlas.html").read_bytes()


def test_the_night_writes_the_page_though_a_table_failed(tmp_path, scheduler):
    specs, out = tmp_path / "specs", tmp_path / "site" / "atlas.html"
    spec_file(specs / "good.toml", holey_spec("good"))
    bad = spec_file(specs / "bad.toml", holey_spec("bad", gap=-1))
    night = ["nightly", specs, "--catalog", tmp_path / "atlas", "--scheduler", scheduler, "--json", "--explorer"]
    assert invoke(*night, specs).exit_code == 2
    assert not (tmp_path / "atlas").exists()
    result = invoke(*night, out)
    assert (result.exit_code, [row["outcome"] for row in json.loads(result.stdout)]) == (1, ["failed", "published"])
    assert [table["name"] for table in data_of(out)["tables"]] == ["good"]
    out.unlink()
    bad.unlink()
    assert (invoke(*night, out).exit_code, out.exists()) == (0, True)

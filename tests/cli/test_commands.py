"""The command line, as people and programs use it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from local_tables import holey_spec, write_table
from processes import free_port, invoke, run

from lensatlas.catalog import open_catalog

EXAMPLE = Path(__file__).parents[2] / "examples" / "square-holes.toml"
CELL = ["shape=square", "period=4", "depth=5", "gap=100um"]


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas")
    spec = holey_spec(size={"start": 0.1, "stop": 0.3, "step": 0.1}) | {"description": "[bold]x\x1b[2J"}
    write_table(path, spec)
    return path


def test_solve_prints_a_flat_object_for_one_point():
    point = json.loads(invoke("solve", "holey-static", *CELL, "size=3", "tolerance=1e-4", "--json").stdout)
    assert point["index"] == pytest.approx(1.54559, rel=2e-4)
    assert point["status"] == "ok"


def test_solve_prints_a_list_with_null_for_no_value():
    points = json.loads(invoke("solve", "holey-static", *CELL, "size=3:4:1", "angle=0,45", "--json").stdout)
    assert [(point["size"], point["angle"]) for point in points] == [(3, 0), (3, 45), (4, 0), (4, 45)]
    assert (points[-1]["index"], points[-1]["status"]) == (None, "invalid_geometry")


def test_solve_for_people():
    assert "1.545" in invoke("solve", "holey-static", *CELL, "size=3").stdout
    assert invoke("solve", "holey-static", *CELL, "size=[2, 3]").stdout.startswith("size (mm)  index")
    assert "glide | mirror" in invoke("solve", "holey-static").stdout


def test_query_finds_the_end_of_a_range(atlas, monkeypatch):
    expected = float(open_catalog(atlas)["cells"].dataset["index"][-1, 0])
    words = ["query", "cells", "size=0.3", "depth=1", "--json"]
    assert json.loads(invoke(*words, "--catalog", atlas).stdout)["index"] == expected
    assert json.loads(invoke("--catalog", atlas, *words).stdout)["index"] == expected
    monkeypatch.setenv("LENSATLAS_CATALOG", str(atlas))
    assert len(json.loads(invoke("query", "cells", "size=0.1:0.3:0.05", "depth=1,2", "--json").stdout)) == 10


def test_list_and_info(atlas):
    assert [table["name"] for table in json.loads(invoke("list", "--catalog", atlas, "--json").stdout)] == ["cells"]
    assert "size × depth" in invoke("list", "--catalog", atlas).stdout
    text = invoke("info", "cells", "--catalog", atlas).stdout
    assert "0.1, 0.2, 0.3 mm" in text
    assert "[bold]x [2J" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "holey-static", *CELL, "size"], "key=value"),
        (["solve", "holey-static", *CELL, "size=1", "size=2"], "size is given twice"),
        (["solve", "holey-static", *CELL, "size=1:2"], "start:stop:step"),
        (["solve", "holey-statik", *CELL, "size=1"], "Did you mean"),
        (["query", "cell", "size=1"], "Did you mean 'cells'"),
        (["query", "cells", "size=1", "depth=1"], "size is 0.1 to 0.3 mm"),
        (["query", "cells", "size=0.1:0.3:1e-12", "depth=1"], "size makes"),
        (["build", "missing.toml"], "Cannot read missing.toml"),
        (["build", EXAMPLE, EXAMPLE], "both have name"),
    ],
)
def test_bad_input_exits_2_with_one_message(atlas, words, message):
    result = invoke("--catalog", atlas, *words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert result.stderr.count("\n") == 1


def test_one_bad_spec_stops_all_before_anything_is_written(tmp_path):
    (tmp_path / "bad.toml").write_text(EXAMPLE.read_text().replace("50 um", "50 GHz"))
    result = invoke("build", EXAMPLE, tmp_path / "bad.toml", "--catalog", tmp_path / "atlas")
    assert result.exit_code == 2
    assert "bad.toml: gap" in result.stderr
    assert not (tmp_path / "atlas").exists()


def test_damaged_table_exits_1_and_hides_no_other(tmp_path):
    write_table(tmp_path, holey_spec("good"))
    (write_table(tmp_path, holey_spec("bad")).path / "zarr.json").unlink()
    result = invoke("list", "--catalog", tmp_path)
    assert result.exit_code == 1
    assert "good" in result.stdout
    assert "damaged" in result.stderr


def test_build_prints_only_json(tmp_path, prefect_server):
    done = run("build", EXAMPLE, "--json", "--workers", 2, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    (report,) = json.loads(done.stdout)
    assert (report["points"], report["computed"], report["reused"]) == (6120, 6120, 0)
    assert report["version"] == open_catalog(tmp_path / "atlas")["square-holes"].version
    assert "points/s" in done.stderr
    assert "Warning" not in done.stderr


def test_absent_server_is_named(tmp_path):
    url = f"http://127.0.0.1:{free_port()}/api"
    settings = {"PREFECT_API_URL": url, "PREFECT_HOME": str(tmp_path / "home")}
    done = run("build", EXAMPLE, cwd=tmp_path, env=os.environ | settings)
    assert done.returncode == 1
    assert url in done.stderr
    assert "Traceback" not in done.stderr


def test_demo_on_a_temporary_server(tmp_path):
    settings = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT")}
    done = run("demo", "--out", "a b", "--workers", 2, cwd=tmp_path, env=settings | {"PREFECT_HOME": str(tmp_path)})
    assert done.returncode == 0, done.stderr
    assert "temporary Prefect server" in done.stderr
    assert open_catalog(tmp_path / "a b" / "atlas")["demo"].info()["points"] >= 100_000
    assert (tmp_path / "a b" / "index-vs-size.png").read_bytes().startswith(b"\x89PNG")
    assert done.stdout.endswith("layout.png\n")
    assert (tmp_path / "a b" / "lens" / "layout.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads((tmp_path / "a b" / "lens" / "lens.json").read_text())["index_miss"]["largest"] < 0.02


def test_query_loads_none_of_the_slow_libraries(tmp_path):
    write_table(tmp_path, holey_spec(size=[2, 2.5, 3], gap=[0.1, 0.2], depth=1))
    query = ["query", "cells", "size=2.1,2.2", "gap=150um", "--catalog", tmp_path]
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "lensatlas.cli", *query], capture_output=True, text=True
    )
    assert len(run.stdout.splitlines()) == 3
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "zarr" in loaded
    assert not loaded & {"xarray", "pandas", "dask.array", "pint", "scipy.linalg", "matplotlib", "prefect", "numba"}

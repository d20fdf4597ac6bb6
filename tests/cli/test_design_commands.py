"""`query --points`, `find`, `export`, `lens` and `antenna`."""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from local_tables import holey_spec, write_table
from processes import invoke

from lensatlas.catalog import open_catalog


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas")
    write_table(path, holey_spec(size={"start": 0.6, "stop": 3.8, "step": 0.2}, gap=0.1))
    write_table(path, holey_spec("weak", gap=2))
    write_table(path, Path(__file__).parents[2] / "examples" / "leaky-surface.toml")
    return path


@pytest.fixture
def command(atlas, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: invoke(*line.split(), "--catalog", atlas)


def test_query_answers_a_file_and_keeps_its_columns(command, atlas):
    Path("p.csv").write_text("Holes\nindex;Size (um);note\n007;2500;=1+1\n8;2730,5;a,b\n", encoding="utf-16")
    rows = list(csv.DictReader(io.StringIO(command("query cells --points p.csv depth=1").stdout)))
    expected = open_catalog(atlas)["cells"].lookup(size=[2.5, 2.7305], depth=1)["index"].values.tolist()
    assert [float(row["index"]) for row in rows] == expected
    assert [(row["index_input"], row["note"], row["status"]) for row in rows] == [
        ("007", "'=1+1", "ok"),
        ("8", "a,b", "ok"),
    ]
    assert json.loads(command("query cells --points p.csv depth=1 --json").stdout)[0]["note"] == "=1+1"
    command("query cells --points p.csv depth=1 --interpolation nearest --out a.csv")
    assert float(next(csv.DictReader(io.StringIO(Path("a.csv").read_text())))["index"]) != expected[0]


def test_find(command):
    roots = json.loads(command("find cells index=1.3 --vary size depth=1 --json").stdout)
    assert [(root["index"], root["slope"] > 0) for root in roots] == [
        (pytest.approx(1.3), True),
        (pytest.approx(1.3), False),
    ]
    rows = json.loads(command("find cells index=1.3,9 depth=1 --json").stdout)
    assert [(row["target_index"], row["size"] is None) for row in rows] == [(1.3, False), (1.3, False), (9, True)]
    assert command("find cells index=1.3 depth=2").stdout.startswith("size (mm)  slope (1/mm)  index")
    assert [table["name"] for table in json.loads(command("find index=1.3 --json").stdout)] == [
        "cells",
        "leaky-surface",
    ]
    assert "leaky" not in command("find index=1.3 --vary size").stdout


def test_export_lens_and_antenna(command):
    assert command("export cells --out t.csv depth=1 size=1:2:0.2").exit_code == 0
    assert len(Path("t.csv").read_text().splitlines()) == 7
    line = "lens luneburg cells --radius 12 depth=2 --drills 1:2.5:0.5 --out lens"
    assert "drills" in command(line).stdout
    assert json.loads(command(f"{line} --json").stdout) == json.loads(Path("lens/lens.json").read_text())
    line = "antenna leaky-surface --beam-angle -20 --length 20cm --efficiency 50% reactance=400 --frequency 30"
    assert "at -20.0" in command(line).stdout.replace("-19.9", "-20.0")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("query cells --points p.csv depth=1", "p.csv, line 4: size = 9 mm is outside"),
        ("query cells --points p.csv", "Missing: depth"),
        ("query cells --points p.csv depth=1 size=2", "both a column"),
        ("query cells --points p.csv depth=1 --out p.csv", "would replace"),
        ("find cells index=3 depth=2", "index runs from"),
        ("find cells indx=1.3 depth=2", "Did you mean 'index'"),
        ("find index=30", "No table"),
        ("lens fisheye cells --radius 30 depth=2", "--clip"),
        ("lens luneburg cells --radius 30 depth=2 --out p.csv", "is a file"),
        ("lens p.csv cells depth=2", "no line of headings"),
        ("antenna cells --beam-angle 10 --length 100", "has no beam_angle"),
        ("antenna leaky-surface --length 100", "needs --beam-angle"),
    ],
)
def test_bad_input_exits_2_with_one_message(command, line, message):
    Path("p.csv").write_text("size\n1\n2\n9\n3\n10\n")
    result = command(line)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("query cells size=2.1 depth=1.5", {"numba", "matplotlib", "ezdxf"}),
        ("lens luneburg cells --radius 20 depth=2 --no-step --out lens", {"numba", "matplotlib", "xarray", "OCP"}),
    ],
)
def test_quick_commands_load_no_more_than_they_need(atlas, tmp_path, line, unwanted):
    words = [sys.executable, "-X", "importtime", "-m", "lensatlas.cli", *line.split(), "--catalog", atlas]
    log = subprocess.run(words, capture_output=True, text=True, check=True, cwd=tmp_path).stderr
    assert not unwanted & {entry.rpartition("|")[2].strip() for entry in log.splitlines()}

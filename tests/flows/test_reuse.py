"""Nothing is computed twice."""

import ast
import errno
import gc
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from local_tables import flip_bit, holey_spec, markers, spec_file, write_table
from processes import invoke

from lensatlas import flows, solvers
from lensatlas.catalog import open_catalog
from lensatlas.catalog.staging import Staging
from lensatlas.solvers.fingerprint import solver_sources
from lensatlas.solvers.registry import MODULES

SPEC = holey_spec(angle=[0, 45]) | {"block": {"size": 1}}


@pytest.fixture
def solved(tamper):
    """The number of points in each call of the solver, but for the sample at a tighter tolerance."""
    counts = []

    def counting(fill, values, tolerance):
        if tolerance == 1e-3:
            counts.append(np.broadcast(values["gap"], values["depth"], values["angle"]).size)
        return fill(values, tolerance)

    tamper(counting)
    return counts


def test_unchanged_spec_computes_nothing_until_forced(tmp_path, scheduler, solved):
    old = write_table(tmp_path, SPEC)
    solved.clear()
    report = flows.build(SPEC, tmp_path, scheduler=scheduler)
    assert (report.outcome, report.version, report.reused, solved) == ("unchanged", old.version, 12, [])
    forced = flows.build(SPEC, tmp_path, scheduler=scheduler, force=True)
    assert (forced.computed, sum(solved)) == (12, 12)
    assert open_catalog(tmp_path)["cells"].version == forced.version != old.version


@pytest.mark.parametrize(
    ("changes", "new"),
    [
        ({"size": {"start": 2, "stop": 3, "step": 0.25}, "depth": [0.5, 1, 2], "angle": [0, 20, 45]}, 33),
        ({"gap": [0.1, "200 um"], "depth": 2, "shape": ["circle", "square"]}, 18),
        ({"size": [2, 3]}, 0),
        ({"period": 4.1}, 12),
    ],
)
def test_changed_spec_computes_only_new_points(tmp_path, scheduler, solved, changes, new):
    write_table(tmp_path, SPEC)
    solved.clear()
    parameters = dict(reversed((SPEC["parameters"] | changes).items()))
    report = flows.build(SPEC | {"parameters": parameters, "block": {"size": 2}}, tmp_path, scheduler=scheduler)
    assert (report.computed, sum(solved), report.reused) == (new, new, report.points - new)
    table = open_catalog(tmp_path)["cells"].dataset
    expected = solvers.solve("holey-static", **parameters)
    xr.testing.assert_allclose(table.drop_vars("error"), expected.drop_vars("error"), rtol=1e-10)


def test_other_tolerance_or_source_reuses_nothing(tmp_path, scheduler, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("lensatlas.catalog.sealing.source_fingerprint", lambda _: "of an older solver")
        write_table(tmp_path, SPEC)
    assert flows.build(SPEC, tmp_path, scheduler=scheduler).computed == 12
    assert flows.build(SPEC | {"tolerance": 5e-4}, tmp_path, scheduler=scheduler).computed == 12


@pytest.mark.parametrize(
    ("file", "rebuilt"),
    [
        ("sheets/roots.py", {"sheet-pair"}),
        ("holey/wave/band_gap.py", {"holey-stopband"}),
        ("status.py", set(MODULES)),
        ("evaluation.py", set(MODULES)),
        ("registry.py", set()),
    ],
)
def test_an_edit_changes_the_fingerprints_of_those_that_import_it(tmp_path, file, rebuilt):
    original = Path(solvers.__file__).parent
    copy = Path(shutil.copytree(original, tmp_path / "solvers", ignore=shutil.ignore_patterns("__pycache__")))
    (copy / file).write_text((copy / file).read_text(encoding="utf-8") + "edited = True\n", encoding="utf-8")
    assert {name for name in MODULES if solver_sources(name, copy) != solver_sources(name, original)} == rebuilt


def test_every_spelling_of_an_import_is_followed(tmp_path):
    imports = "from .inner import a\nfrom . import b\nfrom lensatlas.solvers.c import x\nimport lensatlas.solvers.d\n"
    files = dict.fromkeys(["evaluation.py", "sheets/inner/a.py", "sheets/b.py", "c.py", "d.py"], "")
    for name, text in (files | {"sheets/pair.py": imports, "sheets/unused.py": ""}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert set(solver_sources("sheet-pair", tmp_path)) == {*files, "sheets/pair.py"}


def test_source_is_read_though_a_garbage_collection_lets_another_parse_in(tmp_path):
    def intrude(*_):
        ast.parse("1")

    (tmp_path / "sheets").mkdir()
    for name in ("evaluation.py", "sheets/pair.py"):
        (tmp_path / name).write_text("long_enough_for_a_collection = [0]\n" * 3000)
    gc.callbacks.append(intrude)
    try:
        assert set(solver_sources("sheet-pair", tmp_path)) == {"evaluation.py", "sheets/pair.py"}
    finally:
        gc.callbacks.remove(intrude)
    assert gc.isenabled()


def test_full_disk_loses_no_finished_block_and_plan_knows(tmp_path, scheduler, monkeypatch):
    file, catalog, write = spec_file(tmp_path / "spec.toml", SPEC), tmp_path / "atlas", Staging.write_block
    (before,) = json.loads(invoke("plan", file, "--catalog", catalog, "--json").stdout)
    assert not catalog.exists()

    def until_full(staging, *arguments):
        if markers(catalog) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(staging, *arguments)

    words = ["build", file, "--catalog", catalog, "--scheduler", scheduler, "--json"]
    with monkeypatch.context() as patch:
        patch.setattr(Staging, "write_block", until_full)
        result = invoke(*words)
    assert (result.exit_code, list(open_catalog(catalog))) == (1, [])
    assert "No space left" in result.stderr
    (after,) = json.loads(invoke("plan", file, "--catalog", catalog, "--json").stdout)
    assert [(p["points"], p["blocks"], p["reused"]) for p in (before, after)] == [(12, 3, 0), (12, 3, 8)]
    assert before["core_hours"] > 0

    flip_bit(next(catalog.glob("*/staging/*/table.zarr/index/c/*/0/0")), 5)
    (report,) = json.loads(invoke(*words).stdout)
    assert (report["computed"], report["reused"]) == (8, 4)
    xr.testing.assert_equal(open_catalog(catalog)["cells"].dataset, write_table(tmp_path / "calm", SPEC).dataset)
    chunks = [path for path in Path(report["path"]).glob("*/c/*/*/**/*") if path.is_file()]
    assert 0.5 < before["disk_bytes"] / (4096 * len(chunks)) < 4

"""Nothing bad is published."""

import json

import numpy as np
import pytest
import xarray as xr
from local_tables import flip_bit, holey_spec, spec_file, write_table
from processes import invoke

from lensatlas import flows
from lensatlas.catalog import CatalogError, open_catalog
from lensatlas.catalog.staging import Staging
from lensatlas.solvers import Status

SPEC = holey_spec(angle=[0, 45]) | {"block": {"size": 1}}


def scaled(by):
    def fill(true, values, tolerance):
        found = true(values, tolerance)
        return found | {"index": found["index"] * by(found["error"], tolerance)}

    return fill


def test_block_that_raises_once_is_tried_again(tmp_path, tamper):
    faults = [OSError("a hiccup")]

    def fill(true, values, tolerance):
        if faults:
            raise faults.pop()
        return true(values, tolerance)

    tamper(fill)
    assert write_table(tmp_path, holey_spec(size=2, depth=1)).info()["statuses"] == {"ok": 1}


def test_bad_point_fails_alone_and_holds_the_version_back(tmp_path, scheduler, tamper):
    from prefect import get_client

    calm = write_table(tmp_path / "calm", SPEC).dataset

    def fill(true, values, tolerance):
        if values["size"] == 2.5 and 2 in values["depth"] and 45 in values["angle"]:
            raise ZeroDivisionError(f"a sore spot in {tmp_path.name}")
        return true(values, tolerance)

    tamper(fill)
    words = ["build", spec_file(tmp_path / "spec.toml", SPEC), "--catalog", tmp_path, "--scheduler", scheduler]
    held = invoke(*words)
    assert (held.exit_code, list(open_catalog(tmp_path))) == (1, [])
    assert "size=2.5 depth=2.0 angle=45.0: ZeroDivisionError: a sore spot" in held.stderr
    with get_client(sync_client=True) as client:
        assert any(tmp_path.name in str(artifact.data) for artifact in client.read_artifacts())

    (report,) = json.loads(invoke(*words, "--accept", "--json").stdout)
    assert (report["computed"], report["statuses"]) == (0, {"ok": 11, "failed": 1})
    table = open_catalog(tmp_path)["cells"].dataset
    assert "a sore spot" in table.attrs["failures"]
    xr.testing.assert_allclose(table["index"], calm["index"].where(table["status"] == Status.OK))
    xr.testing.assert_allclose(table["eps_eff"], calm["eps_eff"])
    assert invoke(*words, "--force").exit_code == 0  # accepted once is enough


def test_failure_that_has_passed_does_not_hold_the_next_build(tmp_path, scheduler, tamper):
    tamper(
        lambda true, values, tolerance: {"status": Status.FAILED} if values["size"] == 3 else true(values, tolerance)
    )
    with pytest.raises(flows.HeldBackError, match="4 point"):
        flows.build(SPEC, tmp_path, scheduler=scheduler)
    tamper(None)
    report = flows.build(SPEC, tmp_path, scheduler=scheduler)
    assert (report.computed, report.statuses) == (4, {"ok": 12})


@pytest.mark.parametrize(("errors", "held"), [(5.5, False), (6.5, True)])
def test_difference_from_the_published_version_is_measured_in_errors(tmp_path, scheduler, tamper, errors, held):
    tamper(scaled(lambda error, _: 1 + errors * error))
    old = write_table(tmp_path, SPEC)
    tamper(None)
    file = spec_file(tmp_path / "spec.toml", SPEC)
    result = invoke("build", file, "--catalog", tmp_path, "--scheduler", scheduler, "--force")
    assert (result.exit_code, open_catalog(tmp_path)["cells"].version == old.version) == (held, held)
    assert ("12 differ by more than 3 times" in result.stderr) == held


def test_values_that_vanish_hold_the_version_back(tmp_path, scheduler, tamper):
    write_table(tmp_path, SPEC)
    tamper(lambda *_: {"status": Status.NO_MODE})
    with pytest.raises(flows.HeldBackError, match="12 gained or lost"):
        flows.build(SPEC, tmp_path, scheduler=scheduler, force=True)


def test_error_that_is_too_small_is_found_by_the_sample(tmp_path, scheduler, tamper):
    tamper(scaled(lambda _, tolerance: 1 + 30 * tolerance))
    with pytest.raises(flows.HeldBackError, match="12 of 12 sampled points"):
        flows.build(SPEC, tmp_path, scheduler=scheduler)


def test_block_that_the_disk_keeps_losing_is_not_published(tmp_path, scheduler, monkeypatch):
    old, write = write_table(tmp_path, holey_spec()), Staging.write_block

    def lose_a_chunk(staging, *arguments):
        write(staging, *arguments)
        (staging.store / "index/c/0/0").unlink()

    monkeypatch.setattr(Staging, "write_block", lose_a_chunk)
    with pytest.raises(CatalogError, match="Nothing was published"):
        flows.build(holey_spec(gap=0.5), tmp_path, scheduler=scheduler, accept=True)
    assert open_catalog(tmp_path)["cells"].version == old.version


@pytest.mark.parametrize(
    ("key", "harm", "computed"),
    [
        ("index/c/1/0/0", lambda path: path.unlink(), 4),
        ("index/c/1/0/0", lambda path: path.write_bytes((path.parents[2] / "0/0/0").read_bytes()), 4),
        ("size/c/0", lambda path: flip_bit(path, 9), 0),
        ("zarr.json", lambda path: flip_bit(path, 40), 12),
        ("checksums/metadata.sha256", lambda path: path.unlink(), 12),
    ],
)
def test_repair_makes_a_new_version(tmp_path, scheduler, key, harm, computed):
    old = write_table(tmp_path, SPEC)
    values = old.dataset.load()
    harm(old.path / key)
    assert invoke("verify", "--catalog", tmp_path).exit_code == 1
    result = invoke("verify", "cells", "--repair", "--catalog", tmp_path, "--scheduler", scheduler)
    assert f"with {computed} points computed" in result.stdout, result.stderr
    new = open_catalog(tmp_path)["cells"]
    assert new.version > old.version
    xr.testing.assert_equal(new.dataset, values)
    assert invoke("verify", "--catalog", tmp_path).exit_code == 0


def test_table_of_one_point_is_built_and_extended(tmp_path, scheduler):
    assert flows.build(holey_spec(size=3, depth=1), tmp_path, scheduler=scheduler).computed == 1
    assert flows.build(holey_spec(size=[2, 3], depth=1), tmp_path, scheduler=scheduler).reused == 1
    assert flows.build(holey_spec(size=2, depth=1), tmp_path, scheduler=scheduler).reused == 1
    assert np.isfinite(open_catalog(tmp_path)["cells"].lookup()["index"])

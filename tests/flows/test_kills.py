"""The driver dies at seeded moments. Readers never see half a table, and no finished block is computed again."""

import random
import signal
import subprocess
import sys

import pytest
import xarray as xr
from local_tables import holey_spec, markers, spec_file, write_table
from processes import invoke

from lensatlas import flows
from lensatlas.catalog import open_catalog

BLOCKS = 12
SPEC = holey_spec(size=[1 + n / 5 for n in range(BLOCKS)], gap=0.3) | {"block": {"size": 1}}

# The real command, which signals itself just before its nth file operation on a path, or its nth block's result.
DRIVER = """
import os, sys
from signal import SIGINT, default_int_handler, signal as handle
from lensatlas.cli import main
from lensatlas.flows.pool import Crew

signal, moment, left = int(sys.argv.pop(1)), sys.argv.pop(1), int(sys.argv.pop(1))

def passing(text):
    global left
    if text.endswith(moment) and (left := left - 1) == 0:
        os.kill(os.getpid(), signal)

def run(*arguments, run=Crew.run):
    for result in run(*arguments):
        passing("block")
        yield result

Crew.run = run
handle(SIGINT, default_int_handler)  # a shell starts background jobs with it ignored
WATCHED = {"open": 0, "os.rename": 1, "os.remove": 0}
sys.addaudithook(lambda event, given: event in WATCHED and passing(f"{given[WATCHED[event]]} {event}"))
main()
"""
seeded = random.Random(6)
MOMENTS = [
    (signal.SIGKILL, "zarr.json os.rename", seeded.randint(14, 24), "old"),
    (signal.SIGKILL, "block", seeded.randint(1, 5), "old"),
    (signal.SIGINT, "block", seeded.randint(1, 5), "old"),
    (signal.SIGKILL, "metadata.sha256 open", 3, "old"),
    (signal.SIGKILL, "CURRENT os.rename", 1, "old"),
    (signal.SIGKILL, "VERSION os.remove", 1, "new"),
]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return write_table(tmp_path_factory.mktemp("calm"), SPEC).dataset.load()


@pytest.mark.parametrize(("how", "moment", "count", "seen"), MOMENTS)
def test_killed_build_resumes(tmp_path, scheduler, undisturbed, how, moment, count, seen):
    old = write_table(tmp_path, holey_spec())
    expected = {"old": open_catalog(tmp_path)["cells"].dataset.load(), "new": undisturbed}[seen]
    where = ["--workers", "1"] if moment == "block" else ["--scheduler", scheduler]
    words = [int(how), moment, count, "build", spec_file(tmp_path / "spec.toml", SPEC), "--catalog", tmp_path, *where]
    done = subprocess.run([sys.executable, "-c", DRIVER, *map(str, words)], capture_output=True, text=True, timeout=600)
    assert done.returncode == (1 if how == signal.SIGINT else -how), done.stderr
    assert "Traceback" not in done.stderr or how == signal.SIGKILL
    xr.testing.assert_equal(open_catalog(tmp_path)["cells"].dataset, expected)

    finished = markers(tmp_path)
    assert finished >= {"block": count, "zarr.json os.rename": 0}.get(moment, BLOCKS)
    report = flows.build(SPEC, tmp_path, scheduler=scheduler)
    assert report.computed == 2 * (BLOCKS - finished)
    xr.testing.assert_equal(open_catalog(tmp_path)["cells"].dataset, undisturbed)
    assert invoke("verify", "--catalog", tmp_path).exit_code == 0
    assert sorted(path.stem for path in (tmp_path / "cells/versions").iterdir()) == [old.version, report.version]
    assert {path.name for path in (tmp_path / "cells").glob("[!.]*")} == {"CURRENT", "HISTORY", "versions"}
    assert dict(old.dataset.load().sizes) == {"size": 3, "depth": 2}

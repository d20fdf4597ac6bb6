"""Builds through a real SLURM."""

import json
import os
import subprocess
import time
from dataclasses import replace

import pytest
import xarray as xr
from local_slurm import ask, local_slurm
from local_tables import holey_spec, markers, spec_file, write_table
from processes import COMMAND, invoke, paused, started, wait_until

from lensatlas.catalog import open_catalog
from lensatlas.flows.placement import checked_placement
from lensatlas.flows.pool import Crew, shared_pool

BLOCKS = 200
SPEC = holey_spec(size=[1 + n / 80 for n in range(BLOCKS)]) | {"block": {"size": 1}}


@pytest.fixture(scope="module", autouse=True)
def slurm(prefect_server):
    with local_slurm():
        yield


def cluster_file(folder, **changes):
    settings = {"kind": "slurm", "cores": 1, "memory": "1 GiB", "walltime": "00:20:00", "max_jobs": 2}
    settings |= {"host": "127.0.0.1", "log_directory": "it's $HOME; `logs` %j"}
    return spec_file(folder / "cluster.toml", settings | changes)


def test_build_with_a_job_cancelled_midway_equals_a_local_one(tmp_path):
    catalog, log = tmp_path / "an 'atlas' $x", tmp_path / "log"
    words = ["build", spec_file(tmp_path / "spec.toml", SPEC), "--cluster", cluster_file(tmp_path), "--json"]
    with started([*COMMAND, *words, "--catalog", catalog], log, stdout=subprocess.PIPE) as driver:
        wait_until(lambda: markers(catalog) >= 5 or driver.poll() is not None, 300)
        with paused(driver):
            jobs = ask("squeue", "-h", "-t", "running", "-S", "i", "-o", "%i")
            assert jobs, log.read_text()
            ask("scancel", jobs[0])
            wait_until(lambda: jobs[0] not in ask("squeue", "-h", "-o", "%i"), 60)
            assert markers(catalog) < BLOCKS
        output, _ = driver.communicate(timeout=600)
    assert driver.returncode == 0, log.read_text()
    assert f"Job {jobs[0]} " in log.read_text()
    assert json.loads(output)[0]["computed"] == 2 * BLOCKS
    xr.testing.assert_allclose(
        open_catalog(catalog)["cells"].dataset, write_table(tmp_path / "local", SPEC).dataset, rtol=1e-12
    )
    wait_until(lambda: not ask("squeue", "-h"), 120)
    assert not list(tmp_path.rglob("*.pem"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"prologue": ["echo no such module", "exit 3"]}, ["ended before their workers joined", "  no such module"]),
        ({"directives": ["--hold"], "queue_timeout": "4 s"}, ["waiting in the slurm queue", "Held", "queue_timeout"]),
        ({"queue": "nowhere"}, ["slurm refused a job", "invalid partition"]),
    ],
)
def test_jobs_that_never_work_end_the_run(tmp_path, changes, words):
    file = spec_file(tmp_path / "spec.toml", holey_spec())
    result = invoke("build", file, "--cluster", cluster_file(tmp_path, **changes), "--catalog", tmp_path / "atlas")
    assert result.exit_code == 1
    assert all(word in result.stderr for word in words), result.stderr
    wait_until(lambda: not ask("squeue", "-h"), 120)


def test_workers_retire_before_the_wall_time_and_are_replaced(tmp_path, terms):
    def where():
        time.sleep(0.2)
        return os.environ["SLURM_JOB_ID"], os.environ["MALLOC_TRIM_THRESHOLD_"]

    # SLURM rounds the limit up to a minute, so it is not what ends the first job.
    file = cluster_file(tmp_path, walltime="15 s", max_jobs=1, cores=2)
    terms, seen = replace(terms, witness=file), {}
    with shared_pool(checked_placement(None, file, None)) as pool:
        for job, threshold in Crew(pool, terms).run(where, [()] * 1000, 1000):
            seen[job] = threshold
            if len(seen) == 2:
                break
    assert list(seen.values()) == [str(2**28)] * 2
    assert "lifetime" in next(tmp_path.rglob("job1.log")).read_text()

"""Cluster files, job scripts, and the workers that are turned away."""

import asyncio
import os
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from local_tables import holey_spec, spec_file
from processes import free_port, invoke

from lensatlas.catalog import CatalogError
from lensatlas.flows.batch_systems import listed_jobs, make_job
from lensatlas.flows.cluster_file import KINDS, read_cluster_file
from lensatlas.flows.placement import checked_placement
from lensatlas.flows.pool import Crew, shared_pool

CLUSTERS = Path(__file__).parents[2] / "deploy" / "clusters"
GOOD = {"kind": "slurm", "cores": 2, "memory": "4 GiB", "walltime": "1 h", "max_jobs": 3}


@pytest.mark.parametrize("kind", KINDS)
def test_job_script_passes_text_as_text(tmp_path, kind):
    python, log = tmp_path / "my $python; 'x'", tmp_path / "a `log` %j"
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    python.chmod(0o755)
    cluster = replace(read_cluster_file(CLUSTERS / f"{kind}.toml"), python=str(python), prologue=(), walltime=5400)

    async def script():
        return make_job(cluster, "tcp://127.0.0.1:1", "job1", log, ["--tls-key", "a b"]).job_script()

    text = asyncio.run(script())
    subprocess.run(["bash", "-c", text], check=True)
    words = log.read_text().splitlines()
    given = {flag: words[words.index(flag) + 1] for flag in ("--nthreads", "--nworkers", "--lifetime", "--tls-key")}
    assert given == {"--nthreads": "1", "--nworkers": str(cluster.cores), "--lifetime": "5100.0s", "--tls-key": "a b"}
    limits = {"slurm": "-t 01:30:00\n", "pbs": "walltime=01:30:00\n", "lsf": "-W 01:30\n", "sge": "h_rt=01:30:00\n"}
    assert limits[kind] in text


@pytest.mark.parametrize(
    ("kind", "command", "listing"),
    [
        ("pbs", "qstat", "Job ID Username\n------ ---\n71.head me work x 9 1 2 4gb 01:00 Q --\n72.head me work x C --"),
        ("lsf", "bjobs", "JOBID USER STAT QUEUE\n71 me PEND normal\n72 me EXIT normal"),
        ("sge", "qstat", "job-ID prior name\n------\n     71 0.5 lensatlas me qw\n     72 0.5 lensatlas me Eqw"),
    ],
)
def test_listing_of_other_queues_leaves_out_ended_jobs(tmp_path, monkeypatch, kind, command, listing):
    (tmp_path / command).write_text(f"#!/bin/sh\necho {shlex.quote(listing)}\n")
    (tmp_path / command).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert list(listed_jobs(kind)) == ["71"]


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"kind": "slurn"}, [], "Did you mean 'slurm'"),
        ({"wall_time": "1 h"}, [], "Did you mean 'walltime'"),
        ({"walltime": "1:30"}, [], "01:30:00"),
        ({"memory": 4}, [], "with its unit"),
        ({"memory": "4 MB"}, [], "whole job"),
        ({"cores": 0}, [], "whole number"),
        ({"queue": "a\nrm x"}, [], "one line"),
        ({"max_jobs": None}, [], "needs a value for max_jobs"),
        ({}, ["--workers", 2], "Give one of them"),
    ],
)
def test_bad_cluster_file_is_refused(tmp_path, changes, options, words):
    cluster = spec_file(tmp_path / "c.toml", {key: v for key, v in (GOOD | changes).items() if v is not None})
    file = spec_file(tmp_path / "spec.toml", holey_spec())
    result = invoke("build", file, "--cluster", cluster, "--catalog", tmp_path / "atlas", *options)
    assert (result.exit_code, (tmp_path / "atlas").exists()) == (2, False)
    assert words in result.stderr


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"fingerprint": "0" * 64}, "runs other code"), ({"witness": Path("/no/such/file")}, "does not see the catalog")],
)
def test_unfit_worker_is_named_before_it_computes(tmp_path, scheduler, terms, changes, words):
    terms = replace(terms, **changes)
    with (
        shared_pool(checked_placement(None, None, scheduler)) as pool,
        pytest.raises(CatalogError, match=rf"The worker 0 at tcp://127.0.0.1:\d+ {words}"),
    ):
        list(Crew(pool, terms).run(os.mkdir, [(tmp_path / "ran",)], 1))
    assert not (tmp_path / "ran").exists()


def test_scheduler_that_is_not_there_is_named(tmp_path, prefect_server):
    import dask.config

    address, file = f"127.0.0.1:{free_port()}", spec_file(tmp_path / "spec.toml", holey_spec())
    assert invoke("build", file, "--scheduler", "head node", "--catalog", tmp_path).exit_code == 2
    with dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        result = invoke("build", file, "--scheduler", address, "--catalog", tmp_path)
    assert result.exit_code == 1
    assert f"Cannot join the Dask scheduler at {address}" in result.stderr

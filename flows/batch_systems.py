"""What differs between batch systems: a job's script, by dask-jobqueue, and the listing of the queue."""

import getpass
import re
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dask_jobqueue.core import Job
from dask_jobqueue.lsf import LSFJob
from dask_jobqueue.pbs import PBSJob
from dask_jobqueue.sge import SGEJob
from dask_jobqueue.slurm import SLURMJob

from .cluster import MALLOC
from .cluster_file import ClusterFile

JOBS: dict[str, Any] = {"slurm": SLURMJob, "pbs": PBSJob, "lsf": LSFJob, "sge": SGEJob}
_LISTINGS = {
    "slurm": ["squeue", "--all", "--noheader", "--format=%i %T %r", "--user"],
    "pbs": ["qstat", "-u"],
    "lsf": ["bjobs", "-w", "-u"],
    "sge": ["qstat", "-u"],
}
_ENDED = {"C", "F", "Eqw", "DONE", "EXIT"}


def make_job(cluster: ClusterFile, scheduler: str, name: str, log: Path, arguments: Sequence[str] = ()) -> Job:
    """A job of one single-threaded worker for each core, which all retire before the wall time."""
    margin = min(300, cluster.walltime / 5)
    arguments = [
        *("--lifetime", f"{cluster.walltime - margin:.1f}s", "--lifetime-stagger", f"{margin / 4:.1f}s"),
        *("--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
        *(("--interface", cluster.interface) if cluster.interface else ()),
        *arguments,
    ]
    settings = {f"DASK_DISTRIBUTED__NANNY__PRE_SPAWN_ENVIRON__{key}": value for key, value in MALLOC.items()} | MALLOC
    settings |= {"DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": False, "DASK_DISTRIBUTED__ADMIN__TICK__LIMIT": "1h"}
    minutes, seconds = divmod(cluster.walltime + (59 if cluster.kind == "lsf" else 0), 60)
    clock = f"{minutes // 60:02}:{minutes % 60:02}"
    return JOBS[cluster.kind](
        scheduler=shlex.quote(scheduler),
        name=name,
        job_name="lensatlas",
        cores=cluster.cores,
        processes=cluster.cores,
        memory=f"{cluster.memory} B",
        walltime=clock if cluster.kind == "lsf" else f"{clock}:{seconds:02}",
        queue=cluster.queue,
        python=shlex.quote(str(Path(cluster.python).expanduser())),
        death_timeout=60,
        worker_extra_args=[shlex.quote(argument) for argument in arguments],
        # The script opens its own log: no header can quote every path, and each system names its logs otherwise.
        job_extra_directives=["-o /dev/null", "-e /dev/null", *cluster.directives],
        job_script_prologue=[
            f"exec >>{shlex.quote(str(log))} 2>&1",
            *(f"export {key}={value}" for key, value in settings.items()),
            *cluster.prologue,
        ],
        **{"account" if cluster.kind in ("slurm", "pbs") else "project": cluster.account},
    )


def listed_jobs(kind: str) -> dict[str, str] | None:
    """This user's queued and running jobs, each with the rest of its line. None if the system does not answer."""
    try:
        listing = subprocess.run(
            [*_LISTINGS[kind], getpass.getuser()], capture_output=True, text=True, errors="replace", timeout=60
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    if listing.returncode and "No unfinished job" not in listing.stderr:
        return None
    rows = re.findall(r"(?m)^ *(\d+)\S* +(.*)$", listing.stdout)
    return {job: " ".join(rest.split()) for job, rest in rows if not _ENDED & set(rest.split())}

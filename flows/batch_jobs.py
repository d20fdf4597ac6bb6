"""Keep as many batch jobs alive as the work needs.

Dask's `adapt` cannot tell a queued job from a dead one, and would wait for the dead one for ever.
"""

import logging
import secrets
import shutil
import socket
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.config
from distributed import Client, LocalCluster, Security

from ..catalog import CatalogError
from .batch_systems import JOBS, listed_jobs, make_job
from .cluster import SETTINGS
from .cluster_file import ClusterFile
from .progress import say

_FALSE_STARTS = 3
"""In a row. One may be a bad node."""
_START_SECONDS = 900
_REPORT_SECONDS = 60


@dataclass
class _Submitted:
    job: Any
    log: Path
    joined: bool = False
    started: float | None = None


class BatchJobs:
    def __init__(self, cluster: ClusterFile, client: Client, folder: Path, arguments: list[str]) -> None:
        self.client, self._cluster, self._folder, self._arguments = client, cluster, folder, arguments
        self._jobs: dict[str, _Submitted] = {}
        self._submitted = self._false_starts = 0
        self._began = self._last_worker = time.monotonic()
        self._next_listing = self._next_report = 0.0

    def tend(self, workers: Mapping[str, Any], tasks_left: int) -> None:
        now, cluster = time.monotonic(), self._cluster
        working = {str(worker["name"]).partition("-")[0] for worker in workers.values()}
        for name in working & set(self._jobs):
            if not self._jobs[name].joined:
                self._jobs[name].joined, self._false_starts = True, 0
        if absent := [name for name in self._jobs if name not in working]:
            self._account_for(absent, now)
        if workers or not self._jobs:
            self._last_worker = now
        elif now - self._last_worker > cluster.queue_timeout:
            raise CatalogError(
                f"No {cluster.kind} job started within queue_timeout, {cluster.queue_timeout} s. Raise it, or ask for "
                "less; the same command then resumes."
            )
        wanted = min(cluster.max_jobs, -(-tasks_left // cluster.cores))
        for _ in range(min(wanted - len(self._jobs), 20)):
            self._submit()
        surplus = [name for name, entry in self._jobs.items() if not entry.joined and entry.started is None]
        for name in surplus[::-1][: max(0, len(self._jobs) - wanted)]:
            self._cancel(name)

    def _account_for(self, absent: list[str], now: float) -> None:
        """Each job that has no worker is waiting, starting, retired or dead."""
        for name in absent:
            if self._jobs[name].joined:
                say(f"Job {self._jobs[name].job.job_id} has ended; its unfinished blocks go to other workers.")
                self._cancel(name)
        absent = [name for name in absent if name in self._jobs]
        if not absent or now < self._next_listing:
            return
        self._next_listing = now + min(30, 1 + (now - self._began) / 20)  # sites frown on frequent polling
        listed, waiting = listed_jobs(self._cluster.kind), []
        for name in absent:
            entry = self._jobs[name]
            if entry.started is None and entry.log.exists():
                entry.started = now
            if (listed is not None and entry.job.job_id not in listed) or now - (entry.started or now) > _START_SECONDS:
                self._false_start(name)
            elif entry.started is None:
                waiting.append(f"{entry.job.job_id} {(listed or {}).get(entry.job.job_id, '')}".strip())
        if waiting and now >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            say(f"{len(waiting)} job(s) waiting in the {self._cluster.kind} queue, first {waiting[0]}.")

    def _false_start(self, name: str) -> None:
        entry = self._jobs[name]
        self._cancel(name)
        self._false_starts += 1
        say(f"Job {entry.job.job_id} ended before its workers joined.")
        if self._false_starts < _FALSE_STARTS:
            return
        try:
            lines = entry.log.read_text(errors="replace").splitlines()[-20:]
            told = "\n".join([f"The last lines of {entry.log}:", *(f"  {line}" for line in lines)])
        except OSError:
            told = f"The last wrote no log. Check that the compute nodes can write to {self._folder.parent}."
        raise CatalogError(
            f"{_FALSE_STARTS} jobs in a row ended before their workers joined. Check python, prologue, and interface "
            f"or host in the cluster file. {told}"
        )

    def _submit(self) -> None:
        self._submitted += 1
        name, address = f"job{self._submitted}", self.client.scheduler_info()["address"]
        log = self._folder / f"{name}.log"

        async def start() -> Any:
            job = make_job(self._cluster, address, name, log, self._arguments)
            await job.start()
            return job

        try:
            self._jobs[name] = _Submitted(self.client.sync(start), log)
        except (RuntimeError, ValueError, OSError) as error:
            refusal = f"{self._cluster.kind} refused a job: {str(error).rpartition('stderr:')[2].strip()}"
            if not any(entry.joined for entry in self._jobs.values()):
                raise CatalogError(f"{refusal}. Check the cluster file.") from None
            if time.monotonic() >= self._next_report:
                self._next_report = time.monotonic() + _REPORT_SECONDS
                say(f"{refusal}. Going on with the jobs that run.")

    def _cancel(self, name: str) -> None:
        with suppress(OSError):
            self.client.sync(self._jobs.pop(name).job.close)

    def close(self) -> None:
        for name in list(self._jobs):
            self._cancel(name)


@contextmanager
def batch_jobs(cluster: ClusterFile) -> Iterator[BatchJobs]:
    """A scheduler in this process, and the means to give it workers. Its jobs are cancelled at the end."""
    if not shutil.which(command := JOBS[cluster.kind].submit_command):
        raise CatalogError(f"The command {command} is not on the PATH. Run this on a node that can submit jobs.")
    folder = Path(cluster.log_directory) / f"{time.strftime('%Y%m%dT%H%M%S')}-{secrets.token_hex(3)}"
    folder.mkdir(parents=True, mode=0o700)
    with ExitStack() as stack:
        arguments, security = [], None
        if cluster.tls:
            # Whoever can reach a Dask port can run code as its owner, and a cluster has many users.
            security = Security.temporary()
            arguments = ["--protocol", "tls"]
            for key in ("ca_file", "cert", "key"):
                stack.callback((file := folder / f"{key}.pem").unlink, missing_ok=True)
                file.write_text(security.get_tls_config_for_role("worker")[key])
                arguments += [f"--tls-{key.replace('_', '-')}", str(file)]
        stack.enter_context(dask.config.set(SETTINGS | {"distributed.scheduler.worker-ttl": "2 minutes"}))
        try:
            scheduler = LocalCluster(
                n_workers=0,
                host=None if cluster.interface else cluster.host or socket.gethostname(),
                interface=cluster.interface,
                security=security,
                protocol="tls://" if security else "tcp://",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
        except (RuntimeError, ValueError, OSError) as error:
            raise CatalogError(f"Cannot start a scheduler: {error}. Check the cluster's interface or host.") from None
        client = stack.enter_context(Client(stack.enter_context(scheduler), set_as_default=False))
        jobs = BatchJobs(cluster, client, folder, arguments)
        stack.callback(jobs.close)
        say(f"Submitting up to {cluster.max_jobs} {cluster.kind} job(s); their logs go to {folder}.")
        yield jobs

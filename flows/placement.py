"""Where a run's blocks are computed: here, in batch jobs, or on a running Dask."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from dask.system import CPU_COUNT

from ..solvers import InputError
from .cluster_file import ClusterFile, read_cluster_file

ClusterSource = str | os.PathLike[str] | None


@dataclass(frozen=True)
class Placement:
    workers: int
    cluster: ClusterFile | None
    scheduler: str | None


def checked_placement(workers: object, cluster: ClusterSource, scheduler: str | None) -> Placement:
    options = {"workers": workers, "cluster": cluster, "scheduler": scheduler}
    if len(given := [name for name, value in options.items() if value is not None]) > 1:
        raise InputError(f"{' and '.join(given)} each say where to compute. Give one of them.")
    if scheduler is not None:
        port = re.fullmatch(r"(?:(?:tcp|tls)://)?[\w.:\[\]-]+:(\d+)", str(scheduler))
        if not port or not 0 < int(port[1]) < 2**16:
            raise InputError(f"Cannot read the scheduler's address {scheduler!r}. Write it like tcp://head-node:8786.")
    described = None if cluster is None else read_cluster_file(Path(cluster).expanduser())
    return Placement(_worker_count(workers), described, scheduler)


def _worker_count(asked: object) -> int:
    """By default one for each core that this process may use."""
    if asked is None:
        return CPU_COUNT
    if not isinstance(asked, int) or isinstance(asked, bool) or not 1 <= asked <= max(64, 4 * CPU_COUNT):
        raise InputError(f"workers must be a whole number from 1, and about the {CPU_COUNT} cores here, not {asked!r}.")
    return asked

"""Dask workers on this machine, and a way to keep them fed."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from types import ModuleType
from typing import Any, TypeVar, cast

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, as_completed

from ..solvers import InputError

Result = TypeVar("Result")

# Dask makes malloc hand every freed array back to the system, and page faults then take a third of the time.
MALLOC = {"MALLOC_TRIM_THRESHOLD_": 2**28, "MALLOC_MMAP_THRESHOLD_": 2**25}
_SETTINGS = {
    **{f"distributed.nanny.pre-spawn-environ.{name}": value for name, value in MALLOC.items()},
    "distributed.worker.profile.enabled": False,
    # Importing a library blocks the event loop for seconds on a busy machine, which is no fault.
    "distributed.admin.tick.limit": "1h",
}


def worker_count(asked: object) -> int:
    """The number of workers: by default one for each core that this process may use."""
    if asked is None:
        return CPU_COUNT
    if not isinstance(asked, int) or isinstance(asked, bool) or not 1 <= asked <= max(64, 4 * CPU_COUNT):
        raise InputError(f"workers must be a whole number from 1, and about the {CPU_COUNT} cores here, not {asked!r}.")
    return asked


@contextmanager
def local_client(workers: int) -> Iterator[Client]:
    """Worker processes of one thread each, reachable from this machine only."""
    with (
        _hidden_main(),
        dask.config.set(_SETTINGS),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@contextmanager
def _hidden_main() -> Iterator[None]:
    """A new worker runs the caller's script again, unless it cannot find it. Ours need nothing from there."""
    main = sys.modules["__main__"]
    stand_in = ModuleType("__main__")
    vars(stand_in).update({key: value for key, value in vars(main).items() if key not in ("__file__", "__spec__")})
    sys.modules["__main__"] = stand_in
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def run_each(client: Client, function: Callable[..., Result], calls: Iterable[tuple[Any, ...]]) -> Iterator[Result]:
    """The results in the order that they finish. Few calls are in flight, so memory does not grow with the grid."""
    waiting, running = iter(calls), as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for arguments in islice(waiting, count):
            running.add(client.submit(function, *arguments, pure=False))

    submit(4 * max(1, len(cast(dict[str, int], client.nthreads()))))
    for future in running:
        submit(1)
        yield future.result()

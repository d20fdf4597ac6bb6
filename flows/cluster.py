"""Dask clients: of workers on this machine, or of a running scheduler."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

import dask.config
from distributed import Client, LocalCluster

from ..catalog import CatalogError

# Dask makes malloc hand every freed array back to the system, and page faults then take a third of the time.
MALLOC = {"MALLOC_TRIM_THRESHOLD_": 2**28, "MALLOC_MMAP_THRESHOLD_": 2**25}
SETTINGS = {
    **{f"distributed.nanny.pre-spawn-environ.{name}": value for name, value in MALLOC.items()},
    "distributed.worker.profile.enabled": False,
    # Dask's own clocks tick up to fifty times a second in each process, which costs the workers a tenth of a core.
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.tick.cycle": "10s",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.worker.memory.monitor-interval": "1s",
    "distributed.scheduler.active-memory-manager.start": False,
    # Importing a library blocks the event loop for seconds on a busy machine, which is no fault.
    "distributed.admin.tick.limit": "1h",
    # Dask gives a local worker up for good if it is still restarting, or restarting again, 15 s after it died.
    "distributed.deploy.lost-worker-timeout": "365d",
}


@contextmanager
def local_client(workers: int) -> Iterator[Client]:
    """Worker processes of one thread each, reachable from this machine only."""
    with (
        _hidden_main(),
        dask.config.set(SETTINGS),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
            # The run waits for its workers to exit, and Python's last garbage collections take them a second.
            preload="import atexit, gc; atexit.register(gc.freeze)",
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


@contextmanager
def joined_client(address: str) -> Iterator[Client]:
    """Dask's own configuration gives the certificates, and the time to wait."""
    try:
        client = Client(address, set_as_default=False)
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise CatalogError(
            f"Cannot join the Dask scheduler at {address}: {error}. Check that it runs, and for tls:// that Dask's "
            "settings under distributed.comm.tls name the certificates."
        ) from None
    with client:
        yield client

"""The build flow on two workers: its throughput, its memory, and what a block costs the scheduler."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil
from timing import Figure

from lensatlas.catalog.spec import read_spec
from lensatlas.catalog.staging import Staging
from lensatlas.flows.admission import Terms
from lensatlas.flows.block_task import solve_block
from lensatlas.flows.cluster import MALLOC
from lensatlas.flows.placement import checked_placement
from lensatlas.flows.pool import Crew, shared_pool
from lensatlas.solvers.fingerprint import source_fingerprint
from lensatlas.solvers.grid import Grid

WORKERS = 2
SAMPLED = 16
BUILD = """
import json, sys
from lensatlas.flows import build
print(build(json.loads(sys.argv[1]), sys.argv[2], int(sys.argv[3]), accept=True).seconds)
"""


def _spec(solver: str, sizes: int, **parameters: Any) -> dict[str, Any]:
    cell = {"shape": "square", "period": 4, "size": {"start": 1, "stop": 3.5, "num": sizes}}
    return {"name": "bench", "solver": solver, "parameters": cell | parameters}


def _span(start: float, stop: float, num: int) -> dict[str, float]:
    return {"start": start, "stop": stop, "num": num}


def _fullwave(sizes: int) -> dict[str, Any]:
    axes = {"depth": _span(1, 2.5, 7), "gap": [0.2, 0.3, 0.5], "frequency": _span(4, 24, 41), "angle": _span(0, 45, 10)}
    return _spec("holey-fullwave", sizes, **axes)


def _large(points: float) -> dict[str, Any]:
    axes = {"depth": _span(0.2, 3, 25), "gap": _span(0.05, 0.5, 20), "angle": _span(0, 90, 1000)}
    return _spec("holey-static", round(points / 500_000), **axes)


def _build(spec: dict[str, Any], workers: int = WORKERS) -> tuple[float, float, float, float]:
    """Seconds of the flow and of the whole process, and the peak MB of the driver and of any process."""
    peaks: dict[int, float] = {}
    with tempfile.TemporaryDirectory() as catalog:
        start = time.perf_counter()
        driver = psutil.Popen(
            [sys.executable, "-c", BUILD, json.dumps(spec), catalog, str(workers)], stdout=subprocess.PIPE
        )
        while driver.poll() is None:
            with suppress(psutil.Error):
                for process in (driver, *driver.children(recursive=True)):
                    peaks[process.pid] = max(peaks.get(process.pid, 0), process.memory_info().rss / 1e6)
            time.sleep(1)
        return float(driver.stdout.read()), time.perf_counter() - start, peaks[driver.pid], max(peaks.values())


@contextmanager
def _bare_pool() -> Iterator[ProcessPoolExecutor]:
    with (
        patch.dict("os.environ", {name: str(value) for name, value in MALLOC.items()}),
        ProcessPoolExecutor(WORKERS, get_context("spawn")) as pool,
    ):
        yield pool


def _parts(source: dict[str, Any]) -> list[Grid]:
    spec = read_spec(source)
    return [spec.grid.part(spec.blocks.region(n)) for n in range(len(spec.blocks))]


def _clocked(work: Iterable[object]) -> float:
    start = time.perf_counter()
    deque(work, 0)
    return time.perf_counter() - start


def _bare_seconds(source: dict[str, Any]) -> float:
    """The same blocks in a process pool, with nothing stored or checked."""
    with _bare_pool() as pool:
        return _clocked(pool.map(solve_block, _parts(source)))


def _long_job(seconds: float = 75) -> dict[str, Any]:
    """As many sizes as keep this machine's bare pool busy for about that long."""
    parts = _parts(_fullwave(SAMPLED))
    with _bare_pool() as pool:
        _clocked(pool.map(solve_block, parts[:: len(parts) // 4]))  # starts the workers and loads their code
        return _fullwave(round(SAMPLED * seconds / _clocked(pool.map(solve_block, parts))))


def _machine_speed_up() -> float:
    """Of two busy processes over one. Cores that share a cache or a host give less than 2."""
    parts = _parts(_fullwave(SAMPLED))[:1] * 4
    with _bare_pool() as pool:
        _clocked(pool.map(solve_block, parts))
        return statistics.median(
            _clocked(pool.submit(solve_block, part).result() for part in parts) / _clocked(pool.map(solve_block, parts))
            for _ in range(5)
        )


def _block_cost(count: int = 2000) -> float:
    """Processor seconds in the driver, which holds the scheduler, for each task with a real block's arguments."""
    spec, here = read_spec(_fullwave(SAMPLED)), Path(tempfile.gettempdir())
    terms = Terms("holey-fullwave", source_fingerprint("holey-fullwave"), here, here)
    calls = ((Staging(here), n, spec.blocks, spec.grid.part(spec.blocks.region(0))) for n in range(count))
    with shared_pool(checked_placement(WORKERS, None, None)) as pool:
        crew = Crew(pool, terms)
        list(crew.run(abs, [(0,)] * 20, 20))
        start = time.process_time()
        list(crew.run(lambda *_: (1, 1), calls, count))
        return (time.process_time() - start) / count


def throughput() -> Iterator[Figure]:
    job = _long_job()
    bare, (flow, whole, _, _) = _bare_seconds(job), _build(job)
    yield Figure("a full-wave table in a bare pool of two processes", bare, "s", at_least=60)
    yield Figure("the same by the flow, stored and checked", 100 * bare / flow, "% of that throughput", at_least=85)
    yield Figure("the same with Python's and Prefect's start", 100 * bare / whole, "% of that throughput")
    yield Figure("that flow on two workers", _build(job, 1)[0] / flow, "× faster than on one", at_least=1.8)
    yield Figure("the machine's limit: two bare processes, already started", _machine_speed_up(), "× faster than one")


def memory() -> Iterator[Figure]:
    (_, _, small, _), (seconds, _, large, peak) = _build(_large(1e7)), _build(_large(1e8))
    yield Figure("a static table of 1e8 points", seconds, "s")
    yield Figure("its largest process", peak, "MB", at_most=2000)
    yield Figure("its driver", large, "MB")
    yield Figure("its driver, against that of 1e7 points", large / small, "× the memory", at_most=1.1)


def scheduling() -> Iterator[Figure]:
    cost = _block_cost()
    yield Figure("driver and scheduler, for each block", 1e3 * cost, "ms")
    yield Figure("workers that one build keeps busy with blocks of a second", 1 / cost, "workers")


def figures(unit: float) -> Iterator[Figure]:
    for part in (throughput, memory, scheduling):
        yield from part()

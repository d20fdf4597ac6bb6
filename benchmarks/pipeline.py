"""The build flow on two workers: its throughput, its memory, and what a block costs the scheduler."""

import json
import os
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
from turns import Program, in_turns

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
TURN_SECONDS = 2
BUILD = """
import json, sys, time
from lensatlas.flows import build
seconds = build(json.loads(sys.argv[1]), sys.argv[2], int(sys.argv[3]), accept=True).seconds
print([time.time() - seconds, time.time()])
"""
BARE = "import json, sys, pipeline; print(pipeline.bare_span(json.loads(sys.argv[1])))"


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


def _build_command(spec: dict[str, Any], catalog: str, workers: int) -> list[str]:
    return [sys.executable, "-c", BUILD, json.dumps(spec), catalog, str(workers)]


def _build(spec: dict[str, Any]) -> tuple[float, float, float, float]:
    """Seconds of the flow and of the start before it, and the peak MB of the driver and of any process."""
    peaks: dict[int, float] = {}
    with tempfile.TemporaryDirectory() as catalog:
        launch, driver = time.time(), psutil.Popen(_build_command(spec, catalog, WORKERS), stdout=subprocess.PIPE)
        while driver.poll() is None:
            with suppress(psutil.Error):
                for process in (driver, *driver.children(recursive=True)):
                    peaks[process.pid] = max(peaks.get(process.pid, 0), process.memory_info().rss / 1e6)
            time.sleep(1)
        start, end = json.loads(driver.stdout.read())
        return end - start, start - launch, peaks[driver.pid], max(peaks.values())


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


def bare_span(source: dict[str, Any]) -> list[float]:
    """When the same blocks start and end in a process pool, with nothing stored or checked."""
    with _bare_pool() as pool:
        seconds = _clocked(pool.map(solve_block, _parts(source)))
        return [time.time() - seconds, time.time()]


def _bare_program(source: dict[str, Any]) -> Program:
    here = os.pathsep.join([str(Path(__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])])
    return Program([sys.executable, "-c", BARE, json.dumps(source)], {"PYTHONPATH": here}, TURN_SECONDS)


def _flow_program(source: dict[str, Any], folder: str, workers: int) -> Program:
    """With a Prefect database of its own, which a stopped server might hold locked."""
    command = _build_command(source, f"{folder}/atlas{workers}", workers)
    return Program(command, {"PREFECT_HOME": f"{folder}/prefect{workers}"}, TURN_SECONDS * WORKERS / workers)


def _long_job(seconds: float = 90) -> dict[str, Any]:
    """As many sizes as keep this machine's bare pool busy for up to that long: a large table's blocks are cheaper."""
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
            for _ in range(11)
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
    with tempfile.TemporaryDirectory() as folder:
        bare, flow, alone = in_turns(_bare_program(job), *(_flow_program(job, folder, n) for n in (WORKERS, 1)))
    start = _build(_fullwave(2))[1]
    yield Figure("a full-wave table in a bare pool of two processes", bare, "s", at_least=60)
    yield Figure("the same by the flow, stored and checked", 100 * bare / flow, "% of that throughput", at_least=85)
    yield Figure("the same with Python's and Prefect's start", 100 * bare / (start + flow), "% of that throughput")
    yield Figure("that flow on two workers", alone / flow, "× faster than on one", at_least=1.8)
    yield Figure("two bare processes, already started", _machine_speed_up(), "× faster than one")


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

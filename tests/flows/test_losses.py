"""A worker or the scheduler is lost at the worst moments, such as while a result is fetched."""

import asyncio
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import dask.config
import pytest
from distributed import get_worker
from processes import thread_cluster, wait_until

from lensatlas.catalog import CatalogError
from lensatlas.flows.placement import checked_placement
from lensatlas.flows.pool import Crew, shared_pool


@pytest.fixture
def cluster():
    with dask.config.set({"distributed.comm.timeouts.connect": "3s"}), thread_cluster(3) as cluster:
        yield cluster


@pytest.fixture
def crew(cluster, terms):
    """Makes a crew of the one pool, as each table of a night does."""
    with shared_pool(checked_placement(None, None, cluster.scheduler_address)) as pool:
        yield lambda: Crew(pool, terms)


@pytest.fixture
def run(crew):
    """Takes a function, and returns the results of one call of it. A hang becomes a TimeoutError."""
    driver = ThreadPoolExecutor(1)
    yield lambda function: driver.submit(list, crew().run(function, [()], 1)).result(60)
    driver.shutdown(wait=False)


def intercept(scheduler, request, stand_in):
    """Have `stand_in`, a function of the true handler and its arguments, answer the next such request."""
    true = scheduler.handlers[request]

    async def once(**arguments):
        scheduler.handlers[request] = true
        return await stand_in(true, arguments)

    scheduler.handlers[request] = once


def lose_holder(scheduler, moment):
    """The worker that holds the next result goes away just "before" or "after" handing it over."""

    async def gather(true, arguments):
        reply = await true(**arguments) if moment == "after" else None
        (holder,) = scheduler.tasks[arguments["keys"][0]].who_has
        await scheduler.remove_worker(holder.address, stimulus_id="test")
        await asyncio.sleep(0.3)  # the driver hears of the loss first
        return reply or await true(**arguments)

    intercept(scheduler, "gather", gather)


def twice(mark, again):
    """A function whose second call is slow, and then ends in `again`."""

    def function():
        if not mark.exists():
            mark.touch()
            return 2, 1
        time.sleep(1)
        return again()

    return function


@pytest.mark.parametrize("moment", ["before", "after"])
def test_result_survives_the_loss_of_its_worker(cluster, run, tmp_path, moment):
    lose_holder(cluster.scheduler, moment)
    assert run(twice(tmp_path / "mark", lambda: (2, 1))) == [(2, 1)]
    assert len(cluster.scheduler.workers) == 2


def test_error_in_computing_a_lost_result_again_is_told(cluster, run, tmp_path):
    lose_holder(cluster.scheduler, "before")
    with pytest.raises(FileNotFoundError, match="absent"):
        run(twice(tmp_path / "mark", (tmp_path / "absent").read_text))


def deadly(folder, times):
    """A function that cuts off the worker that runs it, the first few times."""

    def function():
        if (calls := len(list(folder.iterdir()))) < times:
            (folder / str(calls)).touch()
            worker = get_worker()
            worker.loop.add_callback(worker.batched_stream.comm.abort)
            time.sleep(0.5)
        return calls

    return function


def test_call_that_dask_gives_up_on_is_submitted_again(cluster, run, tmp_path):
    cluster.scheduler.allowed_failures = 0
    assert run(deadly(tmp_path, 2)) == [2]


def test_call_that_kills_every_worker_is_named(cluster, run, tmp_path):
    cluster.scheduler.allowed_failures = 0
    with pytest.raises(CatalogError, match="kills every worker"):
        run(deadly(tmp_path, 3))


def test_local_worker_is_replaced_however_slowly_it_restarts(terms, tmp_path, monkeypatch):
    def die_once(mark):
        if not mark.exists():
            mark.touch()
            os._exit(1)
        return "done"

    monkeypatch.setattr("lensatlas.flows.pool.PATIENCE_SECONDS", 60)
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "50 ms"}),
        shared_pool(checked_placement(1, None, None)) as pool,
    ):
        assert list(Crew(pool, terms).run(die_once, [(tmp_path / "mark",)], 1)) == ["done"]


@pytest.mark.parametrize("during", ["identity", "broadcast", "gather"])
def test_lost_scheduler_is_named(cluster, run, during):
    async def cut_off(true, arguments):
        for link in list(cluster.scheduler._comms):
            link.abort()

    assert run(int) == [0]
    intercept(cluster.scheduler, during, cut_off)
    with pytest.raises(CatalogError, match="scheduler went away"):
        run(int)


def test_work_that_the_scheduler_drops_is_named(cluster, run):
    async def forget(true, arguments):
        scheduler = cluster.scheduler
        for client in list(scheduler.tasks[arguments["keys"][0]].who_wants):
            scheduler.stimulus_cancel(arguments["keys"], client.client_key, force=True, reason="test", msg="")
        await asyncio.sleep(0.3)
        return await true(**arguments)

    intercept(cluster.scheduler, "gather", forget)
    with pytest.raises(CatalogError, match="dropped the work"):
        run(int)


def test_abandoned_calls_are_dropped_and_the_pool_goes_on(cluster, crew):
    def nap(number):
        time.sleep(0.05)
        return number

    calls = [(number,) for number in range(20)]
    with closing(crew().run(nap, calls, len(calls))) as results:
        next(results)
    assert sorted(crew().run(nap, calls, len(calls))) == list(range(20))
    wait_until(lambda: not cluster.scheduler.tasks, 30)

"""Keep workers fed, wherever they came from, and never wait for them for ever."""

import pickle
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from distributed import Client, KilledWorker

from ..catalog import CatalogError
from .admission import Terms, guarded, interview
from .calls import Calls, reaching_scheduler
from .cluster import joined_client, local_client
from .placement import Placement
from .progress import say

Result = TypeVar("Result")

PATIENCE_SECONDS = 600.0
_LOOK_SECONDS = 1.0
_IN_FLIGHT = 3
"""Tasks for each worker. Few, so that the driver's memory does not grow with the grid."""
_RESUBMISSIONS = 2


class Pool:
    """Workers that start when they are first needed, and serve one table after another."""

    def __init__(self, placement: Placement, stack: ExitStack, most: int | None) -> None:
        self._placement, self._stack, self._most = placement, stack, most
        self._client: Client | None = None
        self._tend: Callable[[Mapping[str, Any], int], None] = self._expect_workers
        self._alone_since: float | None = None

    @property
    def client(self) -> Client:
        if self._client is None:
            placement, enter = self._placement, self._stack.enter_context
            if placement.cluster:
                from .batch_jobs import batch_jobs

                jobs = enter(batch_jobs(placement.cluster))
                self._client, self._tend = jobs.client, jobs.tend
            elif placement.scheduler:
                self._client = enter(joined_client(placement.scheduler))
            else:
                count = min(placement.workers, self._most or placement.workers)
                say(f"Starting {count} Dask worker(s).")
                self._client = enter(local_client(count))
        return self._client

    def look(self, tasks_left: int) -> Mapping[str, Any]:
        """The workers by address, after seeing to it that there will be some."""
        client: Any = self.client
        with reaching_scheduler():
            workers = client.sync(client.scheduler.identity, n_workers=-1)["workers"]
        self._tend(workers, tasks_left)
        return workers

    def _expect_workers(self, workers: Mapping[str, Any], _: int) -> None:
        if workers:
            self._alone_since = None
        elif self._alone_since is None:
            self._alone_since = time.monotonic()
            say(f"The scheduler has no workers; waiting up to {PATIENCE_SECONDS:.0f} s for one.")
        elif time.monotonic() - self._alone_since > PATIENCE_SECONDS:
            raise CatalogError("The scheduler has no workers. Start some; the same command then resumes.")


@dataclass
class Crew:
    """A pool at work on one table."""

    pool: Pool
    terms: Terms

    def __post_init__(self) -> None:
        self._admitted: set[str] = set()

    def _threads(self, tasks_left: int) -> int:
        workers = self.pool.look(tasks_left)
        if new := [address for address in workers if address not in self._admitted]:
            terms = pickle.dumps(self.terms)
            with reaching_scheduler():
                answers: Any = self.pool.client.run(interview(), terms, workers=new, on_error="ignore")
            refusals = [
                f"The worker {workers[address]['name']} at {address} {unmet}."
                for address, unmet in answers.items()
                if unmet
            ]
            if refusals:
                raise CatalogError("\n".join(refusals[:10]))
            self._admitted.update(new)
        return sum(worker["nthreads"] for worker in workers.values())

    def run(self, function: Callable[..., Result], calls: Iterable[tuple[Any, ...]], count: int) -> Iterator[Result]:
        """The results of `count` calls, in the order that they finish."""
        if not count:
            return
        running, waiting = Calls[tuple[tuple[Any, ...], int]](self.pool.client), iter(calls)

        def submit(arguments: tuple[Any, ...], losses: int) -> None:
            running.submit((arguments, losses), guarded, self.terms, function, *arguments)

        threads, next_look = 0, 0.0
        with closing(running):
            while count:
                if time.monotonic() >= next_look:
                    threads, next_look = self._threads(count), time.monotonic() + _LOOK_SECONDS
                while len(running) < _IN_FLIGHT * threads and (arguments := next(waiting, None)) is not None:
                    submit(arguments, 0)
                if not (ended := running.ended(_LOOK_SECONDS)):
                    continue
                (arguments, losses), outcome = ended
                try:
                    result = outcome.result()
                except KilledWorker:
                    if losses == _RESUBMISSIONS:
                        raise CatalogError(
                            "One block kills every worker that takes it. Give the workers more memory, or the spec "
                            "a smaller [block]."
                        ) from None
                    submit(arguments, losses + 1)
                else:
                    count -= 1
                    yield result


_shared: ContextVar[Pool | None] = ContextVar("pool", default=None)


@contextmanager
def shared_pool(placement: Placement, most: int | None = None) -> Iterator[Pool]:
    """The pool of an enclosing use, so that several tables wait in a queue once; or else a new one."""
    if pool := _shared.get():
        yield pool
        return
    with ExitStack() as stack:
        pool = Pool(placement, stack, most)
        stack.callback(_shared.reset, _shared.set(pool))
        yield pool

"""Calls in flight on Dask's workers.

`Client.get_executor` would do, but a worker lost while its result is fetched makes that raise nonsense, or hang.
"""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar, cast

import distributed
from distributed.client import ClosedClientError

from ..catalog import CatalogError

Label = TypeVar("Label")


@contextmanager
def reaching_scheduler() -> Iterator[None]:
    """Name the cause when a request fails. A client that has lost its scheduler has None for it."""
    try:
        yield
    except (OSError, AttributeError, CancelledError, ClosedClientError):
        raise CatalogError("The Dask scheduler went away, or dropped the work. The same command resumes.") from None


async def _fetch(task: distributed.Future) -> Any:
    """Awaiting a task outlasts the loss of its worker: Dask computes it again."""
    with reaching_scheduler():
        try:
            return await task
        except Exception as error:
            if task.status != "error":
                raise
            own = error  # the task's own, such as a full disk, is no fault of the link
    raise own


class Calls(Generic[Label]):
    def __init__(self, client: distributed.Client) -> None:
        self._client = client
        self._running: dict[Future[Any], tuple[Label, distributed.Future]] = {}
        self._ended: SimpleQueue[Future[Any]] = SimpleQueue()

    def __len__(self) -> int:
        return len(self._running)

    def submit(self, label: Label, function: Callable[..., Any], *arguments: Any) -> None:
        with reaching_scheduler():
            task = self._client.submit(function, *arguments, pure=False)
            outcome = asyncio.run_coroutine_threadsafe(_fetch(task), cast(Any, self._client.loop).asyncio_loop)
        self._running[outcome] = label, task
        outcome.add_done_callback(self._ended.put)

    def ended(self, seconds: float) -> tuple[Label, Future[Any]] | None:
        """The label and the outcome of a call, if one ends within the time."""
        try:
            outcome = self._ended.get(timeout=seconds)
        except Empty:
            return None
        return self._running.pop(outcome)[0], outcome

    def close(self) -> None:
        # The tasks, not their outcomes: fetches share requests, so cancelling one would break the next table's.
        if self._running:
            with suppress(CatalogError), reaching_scheduler():
                self._client.cancel([task for _, task in self._running.values()])

"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

_LOG_SECONDS = 15


def say(message: str) -> None:
    Console(stderr=True).print(message, markup=False, highlight=False, emoji=False, soft_wrap=True)


@contextmanager
def progress(name: str, points: int) -> Iterator[Callable[[int], None]]:
    """Gives the function to call with each block's number of points."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TextColumn("{task.fields[figures]}")
    started = logged = time.monotonic()
    done = 0

    def advance(more: int) -> None:
        nonlocal done, logged
        done, now = done + more, time.monotonic()
        rate = done / max(now - started, 1e-3)
        left = timedelta(seconds=round((points - done) / rate))
        figures = f"{done:,} of {points:,} points, {rate:,.{0 if rate >= 10 else 2}f} points/s, {left} left"
        bar.update(row, completed=done, figures=figures)
        if not console.is_terminal and (done == points or now - logged > _LOG_SECONDS):
            logged = now
            say(f"{name}: {figures}")

    with Progress(*columns, console=console, disable=not console.is_terminal, redirect_stdout=False) as bar:
        row = bar.add_task(name, total=points, figures=f"0 of {points:,} points")
        yield advance

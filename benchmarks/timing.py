"""Time calls, and set figures against their targets."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Figure(NamedTuple):
    """A measured value, with its target if it has one."""

    work: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def __str__(self) -> str:
        limits = (("≥", self.at_least), ("≤", self.at_most))
        target = " ".join(f"{sign} {limit:,.6g}" for sign, limit in limits if limit is not None)
        shown = f"{self.value:,.0f}" if self.value >= 1000 else f"{self.value:.3g}"
        return f"| {self.work} | {shown} {self.unit} | {target}{'' if self.met else ' MISSED'} |"


def seconds(call: Callable[[int], object], repeats: int) -> float:
    """The median time, after one call that loads code and tables. Each call gets its own number, to vary its input."""
    times = []
    for number in range(repeats + 1):
        start = time.perf_counter()
        call(number)
        times.append(time.perf_counter() - start)
    return sorted(times[1:])[repeats // 2]


def timed(call: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The processor time of one call, which other programs disturb less than the clock's, and the last result."""
    start = time.process_time()
    results = [call() for _ in range(repeats)]
    return (time.process_time() - start) / repeats, results[-1]


def interleaved(rounds: int, *calls: tuple[Callable[[], Any], int]) -> np.ndarray:
    """The times of each call (rows) in each round, so that both sides of a ratio meet the same load."""
    return np.transpose([[timed(call, repeats)[0] for call, repeats in calls] for _ in range(rounds)])

"""Time long programs in turns. A shared machine's speed drifts by a fifth from one minute to the next."""

import json
import os
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import NamedTuple


class Program(NamedTuple):
    """A command that prints `[start, end]` of its timed part, by `time.time`."""

    command: Sequence[str]
    environment: Mapping[str, str]
    turn: float
    """In seconds. In proportion to the program's length, so that all end together."""


class _Runner:
    """A program and all its children, which are stopped between turns."""

    def __init__(self, program: Program) -> None:
        self._turn, self._turns = program.turn, list[tuple[float, float]]()
        environment = {**os.environ, **program.environment}
        self.process = subprocess.Popen(program.command, env=environment, stdout=subprocess.PIPE, process_group=0)
        self._signal(signal.SIGSTOP)

    def _signal(self, number: int) -> None:
        if self.process.returncode is None:  # once it is reaped, its number may be another's
            os.killpg(self.process.pid, number)

    def take_turn(self) -> None:
        start = time.time()
        self._signal(signal.SIGCONT)
        with suppress(subprocess.TimeoutExpired):
            if self.process.wait(self._turn):
                raise subprocess.CalledProcessError(self.process.returncode, self.process.args)
        self._signal(signal.SIGSTOP)
        self._turns.append((start, time.time()))

    def close(self) -> None:
        with self.process:
            self._signal(signal.SIGKILL)

    def seconds(self) -> float:
        start, end = json.loads(self.process.communicate()[0])
        return sum(max(0, min(end, stop) - max(start, go)) for go, stop in self._turns)


def in_turns(*programs: Program) -> list[float]:
    """The seconds for which each program's timed part had the machine."""
    runners = []
    with ExitStack() as stack:
        for program in programs:
            runners.append(_Runner(program))
            stack.callback(runners[-1].close)
        while left := [runner for runner in runners if runner.process.returncode is None]:
            for runner in left:
                runner.take_turn()
        return [runner.seconds() for runner in runners]

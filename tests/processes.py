"""Run the command, and wait for servers on loopback."""

import logging
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.request import ProxyHandler, build_opener

from typer.testing import CliRunner

from lensatlas.cli.app import app

COMMAND = [sys.executable, "-m", "lensatlas.cli"]


def invoke(*words):
    """The command in this process, which is quick."""
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def run(*words, **options):
    """The command as a process of its own."""
    return subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True, timeout=600, **options)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def answers(url):
    try:
        build_opener(ProxyHandler({})).open(url, timeout=5).close()
    except OSError:
        return False
    return True


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.02)


@contextmanager
def started(words, log, **options):
    """A process that writes to the file `log`, and is ended on leaving."""
    with log.open("a") as file:
        process = subprocess.Popen(list(map(str, words)), **{"stdout": file, "stderr": file} | options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def paused(process):
    """Hold a driver still, so that a fault lands midway however slow the test is."""
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def thread_cluster(workers):
    """A real Dask on loopback whose workers are threads here: it starts at once, and sees a test's patches."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0", "memory_limit": 0}
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, processes=False, silence_logs=logging.CRITICAL, **options
    )

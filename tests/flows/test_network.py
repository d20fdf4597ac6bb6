"""A scheduler and two workers, each in a network namespace of its own, over TLS. No packet leaves the namespaces."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest
import xarray as xr
from distributed import Security
from local_tables import holey_spec, markers, spec_file, write_table
from processes import COMMAND, paused, started, wait_until

from lensatlas.catalog import open_catalog

BLOCKS = 200
SPEC = holey_spec(size=[1 + n / 80 for n in range(BLOCKS)]) | {"block": {"size": 1}}
HEAD, *NODES = (f"lensatlas-{os.getpid()}-{name}" for name in ("head", "a", "b"))


def ip(namespace, words):
    subprocess.run(["ip", "-n", namespace, *words.split()], check=True)


@pytest.fixture
def network():
    with ExitStack() as stack:
        for name in (HEAD, *NODES):
            if not shutil.which("ip") or subprocess.run(["ip", "netns", "add", name]).returncode:
                pytest.skip("needs iproute2, and the right to make network namespaces")
            stack.callback(subprocess.run, ["ip", "netns", "delete", name])
            ip(name, "link set lo up")
        for words in ("link add hub type bridge", "addr add 10.77.0.1/24 dev hub", "link set hub up"):
            ip(HEAD, words)
        for number, name in enumerate(NODES, 2):
            ip(HEAD, f"link add port{number} type veth peer name wire netns {name}")
            ip(HEAD, f"link set port{number} master hub up")
            ip(name, f"addr add 10.77.0.{number}/24 dev wire")
            ip(name, "link set wire up")
        yield


def tls_settings(folder):
    for key, text in Security.temporary().get_tls_config_for_role("worker").items():
        (folder / key).write_text(text or "")
    files = {"CA_FILE": "ca_file"}
    files |= {f"{role}__{key.upper()}": key for role in ("SCHEDULER", "WORKER", "CLIENT") for key in ("cert", "key")}
    settings = {f"DASK_DISTRIBUTED__COMM__TLS__{name}": str(folder / key) for name, key in files.items()}
    return settings | {"DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION": "True"}


def test_build_with_a_worker_cut_off_equals_a_local_one(tmp_path, network):
    settings = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT")}
    settings |= tls_settings(tmp_path) | {"PREFECT_HOME": str(tmp_path / "prefect")}
    settings |= {"DASK_DISTRIBUTED__COMM__TIMEOUTS__TCP": "12s"}  # about the least that Dask takes
    address, catalog = "tls://10.77.0.1:8786", tmp_path / "atlas"
    quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def inside(namespace, log, *words):
            return stack.enter_context(
                started(["ip", "netns", "exec", namespace, *words], tmp_path / log, env=settings)
            )

        dask, log = [sys.executable, "-m", "dask"], tmp_path / "scheduler.log"
        inside(HEAD, log, *dask, "scheduler", "--host", address, *quiet)
        workers = [
            inside(name, f"{name}.log", *dask, "worker", address, "--nthreads", "1", "--no-nanny", *quiet)
            for name in NODES
        ]
        for worker in workers:
            stack.callback(worker.kill)  # one that is cut off would wait to say goodbye
        wait_until(lambda: log.read_text().count("Register worker") >= 2, 180)
        file = spec_file(tmp_path / "spec.toml", SPEC)
        driver = inside(HEAD, "driver.log", *COMMAND, "build", file, "--scheduler", address, "--catalog", catalog)
        wait_until(lambda: markers(catalog) >= 5 or driver.poll() is not None, 400)
        with paused(driver):
            ip(HEAD, "link set port3 down")
            assert 0 < markers(catalog) < BLOCKS, (tmp_path / "driver.log").read_text()
        assert driver.wait(600) == 0, (tmp_path / "driver.log").read_text()
        assert any("Remove worker" in line and "10.77.0.3" in line for line in log.read_text().splitlines())
    xr.testing.assert_allclose(
        open_catalog(catalog)["cells"].dataset, write_table(tmp_path / "local", SPEC).dataset, rtol=1e-12
    )

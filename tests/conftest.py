"""Settings and real parts that the tests share."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import settings
from processes import answers, free_port, thread_cluster, wait_until
from threadpoolctl import threadpool_limits

settings.register_profile("quick", max_examples=20, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def no_catalog_of_the_user(monkeypatch):
    monkeypatch.setenv("LENSATLAS_CATALOG", "")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"  # CI installs every program that a test needs
    return report


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    """One real server on loopback for all tests, named by PREFECT_API_URL here and in every child process."""
    home, port = tmp_path_factory.mktemp("prefect"), free_port()
    url = f"http://127.0.0.1:{port}/api"
    with pytest.MonkeyPatch.context() as patch, (home / "server.log").open("w") as log:
        patch.setenv("PREFECT_HOME", str(home))
        patch.setenv("PREFECT_API_URL", url)
        import lensatlas.flows.orchestration  # noqa: F401  Prefect reads the settings above on import

        command = [sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
        server = subprocess.Popen([*command, "--no-ui"], stdout=log, stderr=log)
        try:
            wait_until(lambda: answers(f"{url}/health") or server.poll() is not None, 180)
            assert server.poll() is None, (home / "server.log").read_text()
            yield url
        finally:
            server.terminate()
            server.wait(60)


@pytest.fixture(scope="module")
def scheduler(prefect_server):
    with thread_cluster(1) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def terms(tmp_path):
    """Terms that any worker on this machine meets."""
    from lensatlas.flows.admission import Terms
    from lensatlas.solvers.fingerprint import source_fingerprint

    return Terms("sheet-pair", source_fingerprint("sheet-pair"), tmp_path, tmp_path)


@pytest.fixture
def tamper(monkeypatch):
    """Takes a function of the true `fill`, the values and the tolerance, which then stands in for holey-static's."""
    from lensatlas.solvers import registry

    load, true = registry._load, registry.find_solver("holey-static")

    def install(fill):
        solver = replace(true, fill=lambda values, tolerance: fill(true.fill, values, tolerance)) if fill else true
        monkeypatch.setattr(registry, "_load", lambda name: solver if name == true.name else load(name))

    return install

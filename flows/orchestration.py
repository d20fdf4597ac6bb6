"""Prefect, with this project's defaults. It reads them on import, so the rest of the package imports it from here."""

import os

for _name, _value in {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    # The first start makes a database, which outlasts Prefect's own limit on a busy machine.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
}.items():
    os.environ.setdefault(_name, _value)

from prefect import Flow, get_client, task  # noqa: E402
from prefect.cache_policies import NO_CACHE  # noqa: E402
from prefect.settings import get_current_settings  # noqa: E402

from ..catalog import CatalogError  # noqa: E402
from .progress import say  # noqa: E402

__all__ = ["Flow", "reach_server", "stage"]

stage = task(cache_policy=NO_CACHE, persist_result=False)
"""Makes a step of a flow a Prefect task. Its result is in the catalog, so Prefect keeps none."""

_temporary_server_started = False


def reach_server() -> None:
    """Fail early if the server that was named does not answer; with none named, say that one is starting."""
    global _temporary_server_started
    url = get_current_settings().api.url
    if not url:
        if not _temporary_server_started:
            say("Starting a temporary Prefect server (about 10 s; set PREFECT_API_URL to use a running one).")
        _temporary_server_started = True
        return
    with get_client(sync_client=True) as client:
        fault = client.api_healthcheck()
    if fault:
        raise CatalogError(
            f"The Prefect server at {url} does not answer ({fault}). "
            "Start it, or unset PREFECT_API_URL to use a temporary one."
        )

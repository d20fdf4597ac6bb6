"""Prefect, with this project's defaults. It reads them on import, so the rest of the package imports it from here."""

import inspect
import os
import re
from collections.abc import Callable
from typing import Any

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
from prefect.artifacts import create_markdown_artifact  # noqa: E402
from prefect.cache_policies import NO_CACHE  # noqa: E402
from prefect.settings import get_current_settings  # noqa: E402

from ..catalog import CatalogError  # noqa: E402
from .progress import say  # noqa: E402

__all__ = ["checked_flow", "record", "stage"]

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


def checked_flow(function: Callable[..., Any], name: str, check: Callable[[dict[str, Any]], None]) -> Flow[..., Any]:
    """A flow that refuses bad input at once, before a server is started or a run recorded."""
    signature = inspect.signature(function)

    class CheckedFlow(Flow[..., Any]):
        def __call__(self, *arguments: Any, **options: Any) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
            own = {key: value for key, value in options.items() if key not in ("return_state", "wait_for")}
            given = signature.bind(*arguments, **own)
            given.apply_defaults()
            check(given.arguments)
            reach_server()
            return super().__call__(*arguments, **options)

    return CheckedFlow(function, name=name, validate_parameters=False, persist_result=False)


def record(key: str, markdown: str) -> None:
    """Keep a report with the run, as a Prefect artifact."""
    create_markdown_artifact(markdown, key="lensatlas-" + re.sub(r"[^a-z0-9]+", "-", key.lower()))

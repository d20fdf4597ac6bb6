"""Prefect flows: plan blocks, run them on Dask, check, publish."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .report import BuildReport, HeldBackError, NightlyError

if TYPE_CHECKING:
    from .building import build
    from .nightly_flow import nightly

__all__ = ["BuildReport", "HeldBackError", "NightlyError", "build", "nightly"]

_FLOWS = {"build": ".building", "nightly": ".nightly_flow"}


def __getattr__(name: str) -> Any:
    # Workers import this package for their task, and must not pay for Prefect.
    if name not in _FLOWS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_FLOWS[name], __name__), name)

"""Prefect flows: plan blocks, run them on Dask, check, publish."""

from typing import TYPE_CHECKING, Any

from .report import BuildReport

if TYPE_CHECKING:
    from .building import build

__all__ = ["BuildReport", "build"]


def __getattr__(name: str) -> Any:
    # Workers import this package for their task, and must not pay for Prefect.
    if name != "build":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .building import build

    return build

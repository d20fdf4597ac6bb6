"""What a run says of itself."""

from dataclasses import dataclass

from ..catalog import CatalogError


@dataclass(frozen=True)
class BuildReport:
    """The outcome of building one table."""

    name: str
    version: str
    path: str
    """The published version's Zarr store."""
    points: int
    computed: int
    reused: int
    """Points taken from the published version, or from an earlier run of the same build."""
    statuses: dict[str, int]
    """How many points have each status."""
    seconds: float
    outcome: str = "published"
    """`published`, `unchanged`, or `repaired` if the version that it replaced was damaged."""


class HeldBackError(CatalogError):
    """A new version did not pass its checks. It is kept unpublished, and building with `accept` publishes it."""


class NightlyError(CatalogError):
    """A table of a nightly run needs a person. The message is the run's summary, and `tables` its rows."""

    def __init__(self, summary: str, tables: list[dict[str, str]] | None = None) -> None:
        super().__init__(summary)
        self.tables = tables or []

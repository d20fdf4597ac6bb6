"""What a build says of itself."""

from dataclasses import dataclass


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
    statuses: dict[str, int]
    """How many points have each status."""
    seconds: float

"""Whether two computations of the same points agree within their errors."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from ..solvers import Status
from ..solvers.arrays import Array
from .blocks import Blocks
from .snapshot import Snapshot, Values

MARGIN = 3
"""Two values disagree if they differ by more than this many times the sum of their errors."""
_ROUNDING = 1e-12
_EXAMPLES = 5


class Readings(NamedTuple):
    """The main output at some points."""

    value: Array
    error: Array
    status: Array


def readings(snapshot: Snapshot, places: Mapping[str, Array], dims: Sequence[str]) -> Readings:
    return Readings(*(snapshot.read(name, places, dims) for name in (snapshot.attrs["main_output"], "error", "status")))


@dataclass
class Differences:
    compared: int = 0
    beyond_errors: int = 0
    gained_or_lost: int = 0
    """Points with a value on one side only, though neither side failed."""
    failed_in_both: int = 0
    status_changed: int = 0
    examples: list[str] = field(default_factory=list)

    def add(self, other: Self) -> None:
        for name, value in vars(other).items():
            setattr(self, name, getattr(self, name) + value)
        del self.examples[_EXAMPLES:]


def point_text(axes: Values, place: Sequence[int]) -> str:
    return " ".join(f"{name}={values[i]}" for (name, values), i in zip(axes.items(), place, strict=True)) or "the point"


def compare(old: Readings, new: Readings, axes: Values) -> Differences:
    """`axes` labels the points, for the examples."""
    had, has = np.isfinite(old.value), np.isfinite(new.value)
    failed = old.status == Status.FAILED, new.status == Status.FAILED
    with np.errstate(invalid="ignore", over="ignore"):
        errors = sum((np.nan_to_num(side.error) + _ROUNDING) * np.abs(side.value) for side in (old, new))
        beyond = had & has & (np.abs(new.value - old.value) > MARGIN * errors)
    flipped = (had != has) & ~failed[0] & ~failed[1]

    def shown(side: Readings, at: tuple[int, ...]) -> str:
        return f"{side.value[at]:.9g} ({Status(side.status[at]).label}, error {side.error[at]:.1e})"

    places = (np.unravel_index(flat, np.shape(had)) for flat in np.flatnonzero(beyond | flipped)[:_EXAMPLES])
    examples = [f"{point_text(axes, at)}: {shown(old, at)} against {shown(new, at)}" for at in map(_whole, places)]
    counts = (int(np.sum(mask)) for mask in (beyond, flipped, failed[0] & failed[1], old.status != new.status))
    return Differences(int(np.size(had)), *counts, examples=examples)  # pyright: ignore[reportCallIssue]


def _whole(place: Sequence[Any]) -> tuple[int, ...]:
    return tuple(map(int, place))


def diff(old: Snapshot, new: Snapshot) -> dict[str, Any]:
    """How two versions differ, read a block at a time."""
    status, dims = new.arrays["status"], new.dims("status")
    blocks = Blocks(dict(zip(dims, status.shape, strict=True)), dict(zip(dims, status.chunks, strict=True)))
    total = Differences()
    largest = {name: 0.0 for name in new.arrays if name in old.arrays and name not in ("error", "status")}
    for number in range(len(blocks)):
        region = blocks.region(number)
        values = {name: axis[region.get(name, slice(None))] for name, axis in new.values.items()}
        if overlap := old.overlap(new.attrs["solver"], values):
            places = {name: found + region.get(name, slice(0, 1)).start for name, found in overlap.here.items()}
            axes = {name: new.values[name][places[name]] for name in dims}
            total.add(compare(readings(old, overlap.there, dims), readings(new, places, dims), axes))
            for name in largest:
                with np.errstate(invalid="ignore"):
                    change = np.asarray(np.abs(new.read(name, places, dims) - old.read(name, overlap.there, dims)))
                largest[name] = max(largest[name], float(change[np.isfinite(change)].max(initial=0)))
    settings = [
        key for key in ("solver", "tolerance", "fingerprint", "description") if old.attrs[key] != new.attrs[key]
    ]
    parameters = [
        name
        for name in old.values | new.values
        if not np.array_equal(old.values.get(name, ()), new.values.get(name, ()))
    ]
    return {
        "name": new.attrs["name"],
        "old": old.attrs["version"],
        "new": new.attrs["version"],
        "changed": settings + parameters,
        "added": status.size - total.compared,
        "removed": old.arrays["status"].size - total.compared,
        **asdict(total),
        "largest_change": largest if total.compared else {},
    }

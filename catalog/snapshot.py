"""A published version, as a source of points for another grid."""

import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..solvers.arrays import Array
from ..solvers.axes import SAME_VALUE
from ..solvers.fingerprint import source_fingerprint
from ..solvers.grid import Grid, as_values
from .checked_store import open_version
from .checksums import chunk_key
from .errors import damaged
from .spec import Spec

Values = Mapping[str, Array]
"""Every parameter's values. A fixed one has one, so it may be an axis in another version."""


@dataclass(frozen=True)
class Overlap:
    """The points that two grids share: every combination of these places along each parameter."""

    here: Mapping[str, Array]
    there: Mapping[str, Array]

    @property
    def points(self) -> int:
        return math.prod(places.size for places in self.here.values())


def _places(wanted: Array, known: Array) -> Array:
    """Where each wanted value lies among the known, or -1."""
    if object in (wanted.dtype, known.dtype):
        place = {value: number for number, value in enumerate(known.tolist())}
        return np.array([place.get(value, -1) for value in wanted.tolist()])
    slack = SAME_VALUE / 2 * np.abs(wanted)
    nearest = np.minimum(np.searchsorted(known, wanted - slack), known.size - 1)
    return np.where(np.abs(known[nearest] - wanted) <= slack, nearest, -1)


class Snapshot:
    """Reads by parameter value. `damage` holds the keys of chunks that are known to be bad."""

    def __init__(self, path: Path, damage: Collection[str] = ()) -> None:
        self.path, self.damage, self.group = path, damage, open_version(path)
        self.attrs: dict[str, Any] = dict(self.group.attrs)
        self.values = {name: as_values(typed) for name, typed in json.loads(self.attrs["spec"])["parameters"].items()}
        self.arrays: dict[str, Any] = {name: self.group[name] for name in self.attrs["outputs"].split()}

    def dims(self, output: str) -> tuple[str, ...]:
        return tuple(self.arrays[output].metadata.dimension_names or ())

    def same_settings(self, grid: Grid) -> bool:
        """Whether its numbers are those that the solver would now give."""
        made = self.attrs["solver"], self.attrs["tolerance"], self.attrs["fingerprint"]
        return made == (grid.solver_name, grid.tolerance, source_fingerprint(grid.solver_name))

    def built_from(self, spec: Spec) -> bool:
        return self.same_settings(spec.grid) and self.attrs["spec"] == json.dumps(spec.as_mapping())

    def overlap(self, solver: str, values: Values) -> Overlap | None:
        if solver != self.attrs["solver"] or set(values) != set(self.values):
            return None
        places = {name: _places(wanted, self.values[name]) for name, wanted in values.items()}
        here = {name: np.flatnonzero(found >= 0) for name, found in places.items()}
        overlap = Overlap(here, {name: places[name][found] for name, found in here.items()})
        return overlap if overlap.points else None

    def read(self, output: str, places: Mapping[str, Array], dims: Sequence[str]) -> Array:
        """An output at every combination of the places, with the axes `dims`."""
        array, stored = self.arrays[output], self.dims(output)
        if self.damage:
            touched = (np.unique(places[name] // length) for name, length in zip(stored, array.chunks, strict=True))
            for chunk in product(*touched):
                if (key := chunk_key(output, chunk)) in self.damage:
                    raise damaged(self.path, f"the chunk {key} fails its checksum")
        found = np.asarray(array.oindex[tuple(_compact(places[name]) for name in stored)] if stored else array[()])
        order = sorted(range(len(stored)), key=lambda axis: dims.index(stored[axis]) if stored[axis] in dims else -1)
        shape = [places[name].size for name in dims]
        return np.broadcast_to(
            found.transpose(order).reshape([n if name in stored else 1 for name, n in zip(dims, shape, strict=True)]),
            shape,
        )


def _compact(places: Array) -> Array | slice:
    """Zarr reads a slice much faster than a list."""
    return slice(int(places[0]), int(places[-1]) + 1) if (np.diff(places) == 1).all() else places

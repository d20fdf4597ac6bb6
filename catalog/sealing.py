"""Turn a store whose blocks are all written into a version: its record, its checksums, and all on the disk."""

import json
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import zarr

from ..solvers import Status
from ..solvers.fingerprint import source_fingerprint
from ..solvers.labelled import dataset_attrs
from . import checksums
from .durable import sync, sync_folders
from .errors import CatalogError
from .layout import FORMAT
from .spec import Spec

MOST_MESSAGES = 20
_LIBRARIES = ("lensatlas", "numpy", "scipy", "zarr", "xarray")


@dataclass(frozen=True)
class Receipt:
    """A block's done marker, written after its chunks."""

    chunks: dict[str, str]
    """The SHA-256 of each chunk, by key."""
    statuses: dict[str, int]
    largest_error: float
    failures: dict[str, str] = field(default_factory=dict)
    """Each message of a failure, with a point that gave it."""


def seal(store: Path, spec: Spec, version: str, receipts: Iterable[Receipt]) -> dict[str, int]:
    """Returns the number of points with each status."""
    counts: Counter[str] = Counter()
    failures: dict[str, str] = {}
    largest_error = 0.0

    def chunk_sums() -> Iterator[tuple[str, str]]:
        nonlocal largest_error
        for receipt in receipts:
            counts.update(receipt.statuses)
            largest_error = max(largest_error, receipt.largest_error)
            if len(failures) < MOST_MESSAGES:
                failures.update(receipt.failures)
            yield from receipt.chunks.items()

    for partial in store.rglob("*.partial"):  # of workers that were killed as they wrote
        partial.unlink(missing_ok=True)
    checksums.write_list(store / checksums.CHUNK_LIST, chunk_sums())
    if counts.total() != spec.grid.points:
        raise CatalogError(f"The blocks of {spec.name} hold {counts.total()} of {spec.grid.points} points.")
    statuses = {status.label: counts[status.label] for status in Status if counts[status.label]}
    attributes = _provenance(spec) | {
        "version": version,
        "statuses": json.dumps(statuses),
        "largest_error": largest_error,
        "failures": json.dumps(failures),
    }
    zarr.open_group(store, mode="r+", zarr_format=3, use_consolidated=False).update_attributes(attributes)
    with warnings.catch_warnings():
        # Zarr warns that this is outside its specification; xarray warns at every opening without it.
        warnings.filterwarnings("ignore", message="Consolidated metadata")
        warnings.filterwarnings("ignore", message="Object at .* is not recognized")
        zarr.consolidate_metadata(store)
    (store / checksums.SPEC_COPY).write_text(attributes["spec"], encoding="ascii")
    nodes = sorted(path.relative_to(store).as_posix() for path in store.glob("*/zarr.json"))
    keys = ["zarr.json", *nodes, *(f"{name}/c/0" for name in spec.grid.axes), checksums.CHUNK_LIST, checksums.SPEC_COPY]
    sums = [(key, checksums.digest((store / key).read_bytes())) for key in keys]
    checksums.write_list(store / checksums.METADATA_LIST, sums)
    for key in (*keys, checksums.METADATA_LIST):
        sync(store / key)
    sync_folders(store)
    return statuses


def _provenance(spec: Spec) -> dict[str, Any]:
    grid = spec.grid
    return dataset_attrs(grid) | {
        "format": FORMAT,
        "name": spec.name,
        "description": spec.description,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "outputs": " ".join(output.name for output in grid.solver.outputs),
        "spec": json.dumps(spec.as_mapping()),
        "fingerprint": source_fingerprint(grid.solver_name),
        "libraries": json.dumps({name: metadata.version(name) for name in _LIBRARIES}),
    }

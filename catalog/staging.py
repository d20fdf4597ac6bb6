"""A version in the making: its empty arrays, each block's chunks, the check, and publishing."""

import json
import shutil
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from zarr.codecs import Crc32cCodec, ZstdCodec

from ..solvers import Status
from ..solvers.arrays import Array
from ..solvers.fingerprint import source_fingerprint
from ..solvers.grid import Grid
from ..solvers.labelled import dataset_attrs
from . import checksums
from .durable import replace_file, sync, sync_folders
from .errors import CatalogError
from .layout import FORMAT, TableFolder, new_version
from .spec import Spec

_LIBRARIES = ("lensatlas", "numpy", "scipy", "zarr", "xarray")
_CODECS = (ZstdCodec(level=1), Crc32cCodec())


@dataclass(frozen=True)
class Receipt:
    """A block's done marker, written after its chunks are on the disk."""

    chunks: dict[str, str]
    """The SHA-256 of each chunk, by key."""
    statuses: dict[str, int]
    largest_error: float


@dataclass(frozen=True)
class Staging:
    """One build's folder. It is only a path, so that workers can be sent it."""

    path: Path

    @property
    def store(self) -> Path:
        return self.path / "table.zarr"

    def marker(self, number: int) -> Path:
        return self.path / "done" / str(number)

    def create(self, spec: Spec) -> None:
        """Write the coordinates, and every output's metadata with one chunk to a block."""
        grid = spec.grid
        self.marker(0).parent.mkdir(parents=True)
        group = zarr.create_group(self.store, zarr_format=3)
        group.create_group(checksums.GROUP)
        common: dict[str, Any] = {"compressors": _CODECS, "config": {"write_empty_chunks": True}}
        for name, values in grid.axes.items():
            coordinate = group.create_array(
                name,
                shape=values.shape,
                chunks=values.shape,
                dtype=str if values.dtype == object else values.dtype,
                fill_value=np.nan if values.dtype == float else None,
                dimension_names=(name,),
                attributes=grid.solver.parameter(name).attrs,
                **common,
            )
            coordinate[:] = values
        for output in grid.solver.outputs:
            group.create_array(
                output.name,
                shape=grid.shape(output),
                chunks=tuple(spec.blocks.lengths[name] for name in grid.dims(output)),
                dtype=output.blank.dtype,
                fill_value=output.blank,
                dimension_names=grid.dims(output),
                attributes=output.attrs,
                **common,
            )

    def write_block(
        self, number: int, position: Mapping[str, int], part: Grid, results: Mapping[str, Array]
    ) -> Receipt:
        """Store one block. Writing it again does no harm."""
        chunks = {}
        for output in part.solver.outputs:
            dims = part.dims(output)
            # Two writers in one chunk lose data, so of the blocks along an omitted axis only the first writes.
            if any(place for name, place in position.items() if name not in dims):
                continue
            array = zarr.open_array(self.store / output.name, mode="r+", zarr_format=3)
            chunk = tuple(position[name] for name in dims)
            array.with_config({"write_empty_chunks": True}).blocks[chunk] = results[output.name]
            key = "/".join([output.name, "c", *map(str, chunk)])
            sync(self.store / key)
            chunks[key] = checksums.digest((self.store / key).read_bytes())
        status, error = results["status"], results["error"]
        counts = np.bincount(status.ravel())
        receipt = Receipt(
            chunks,
            {Status(code).label: int(count) for code, count in enumerate(counts) if count},
            float(error[np.isfinite(error)].max(initial=0)),
        )
        replace_file(self.marker(number), json.dumps(asdict(receipt)))
        return receipt

    def receipt(self, number: int) -> Receipt:
        return Receipt(**json.loads(self.marker(number).read_bytes()))

    def fault(self, number: int) -> str | None:
        """What is wrong with a stored block, if anything."""
        try:
            receipt = self.receipt(number)
            for key, expected in receipt.chunks.items():
                if checksums.digest((self.store / key).read_bytes()) != expected:
                    return f"its chunk {key} does not match its checksum"
        except (FileNotFoundError, ValueError, TypeError):
            return "its marker or one of its chunks is missing"
        return "some of its points were not computed" if Status.PENDING.label in receipt.statuses else None

    def publish(self, spec: Spec, folder: TableFolder) -> tuple[str, dict[str, int]]:
        """Seal the store, move it among the versions, and point to it. Returns the version and its statuses."""
        version = new_version()
        statuses = self._seal(spec, version)
        target = folder.version_path(version)
        target.parent.mkdir(exist_ok=True)
        self.store.rename(target)
        sync(target.parent)
        folder.point_to(version)
        sync(folder.path.parent)
        return version, statuses

    def discard(self) -> None:
        """Remove this folder, and those of `staging` and the table if that leaves them empty."""
        shutil.rmtree(self.path, ignore_errors=True)
        with suppress(OSError):
            self.path.parent.rmdir()
            self.path.parent.parent.rmdir()

    def _seal(self, spec: Spec, version: str) -> dict[str, int]:
        counts: Counter[str] = Counter()
        largest_error = 0.0

        def chunk_sums() -> Iterator[tuple[str, str]]:
            nonlocal largest_error
            for receipt in map(self.receipt, range(len(spec.blocks))):
                counts.update(receipt.statuses)
                largest_error = max(largest_error, receipt.largest_error)
                yield from receipt.chunks.items()

        checksums.write_list(self.store / checksums.CHUNK_LIST, chunk_sums())
        if counts.total() != spec.grid.points:
            raise CatalogError(f"The blocks of {spec.name} hold {counts.total()} of {spec.grid.points} points.")
        statuses = {status.label: counts[status.label] for status in Status if counts[status.label]}
        summary = {"version": version, "statuses": json.dumps(statuses), "largest_error": largest_error}
        zarr.open_group(self.store, mode="r+", zarr_format=3).update_attributes(_provenance(spec) | summary)
        with warnings.catch_warnings():
            # Zarr warns that this is outside its specification; xarray warns at every opening without it.
            warnings.filterwarnings("ignore", message="Consolidated metadata")
            warnings.filterwarnings("ignore", message="Object at chunks.sha256")
            zarr.consolidate_metadata(self.store)
        nodes = sorted(path.relative_to(self.store).as_posix() for path in self.store.glob("*/zarr.json"))
        keys = ["zarr.json", *nodes, *(f"{name}/c/0" for name in spec.grid.axes), checksums.CHUNK_LIST]
        sums = [(key, checksums.digest((self.store / key).read_bytes())) for key in keys]
        checksums.write_list(self.store / checksums.METADATA_LIST, sums)
        for key in (*keys, checksums.METADATA_LIST):
            sync(self.store / key)
        sync_folders(self.store)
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

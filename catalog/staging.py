"""A version in the making: its empty arrays, each block's chunks, the check, and publishing."""

import json
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import zarr

from ..solvers import Status
from ..solvers.arrays import Array
from ..solvers.fingerprint import source_fingerprint
from ..solvers.grid import Grid
from . import checksums
from .blocks import Blocks
from .chunks import CODECS, encode
from .durable import place_file, replace_file, sync
from .layout import TableFolder, new_version, write_index
from .sealing import Receipt, seal
from .spec import Spec
from .versions import history, point_to


@dataclass(frozen=True)
class Staging:
    """One build's folder. It is only a path, so that workers can be sent it."""

    path: Path

    @classmethod
    def of(cls, folder: TableFolder, spec: Spec, forced: bool = False) -> Self:
        """Named by all that decides its content, so that the same command finds it again."""
        recipe = spec.as_mapping() | {"description": "", "block": dict(spec.blocks.lengths), "forced": forced}
        key = checksums.digest((json.dumps(recipe) + source_fingerprint(spec.grid.solver_name)).encode())
        return cls(folder.staging / key[:16])

    @property
    def store(self) -> Path:
        return self.path / "table.zarr"

    @property
    def report(self) -> Path:
        """There while the version is held back."""
        return self.path / "report.md"

    def marker(self, number: int) -> Path:
        return self.path / "done" / str(number)

    def finished(self, blocks: int) -> Array:
        """Whether each block has its marker."""
        done = np.zeros(blocks, bool)
        if self.store.exists():
            for marker in self.marker(0).parent.glob("[0-9]*"):
                done[int(marker.name)] = True
        return done

    def reopen(self, blocks: int, everything: bool) -> None:
        """Give a held version another try: at least its blocks with failed points, whose cause may have passed."""
        for number in np.flatnonzero(self.finished(blocks)).tolist():
            with suppress(ValueError, TypeError):  # the check finds a bad marker
                if everything or Status.FAILED.label in self.receipt(number).statuses:
                    self.marker(number).unlink()
        self.report.unlink()

    def create(self, spec: Spec) -> None:
        """Write the coordinates, and every output's metadata with one chunk to a block. Finished blocks stay."""
        if not self.store.exists():
            shutil.rmtree(self.path, ignore_errors=True)
        self.marker(0).parent.mkdir(parents=True, exist_ok=True)
        # Written afresh on resuming too: the last run may have died in the middle of it.
        fresh = self.path / "empty.zarr"
        shutil.rmtree(fresh, ignore_errors=True)
        self._write_metadata(fresh, spec)
        for file in [path for path in fresh.rglob("*") if path.is_file()]:
            target = self.store / file.relative_to(fresh)
            target.parent.mkdir(parents=True, exist_ok=True)
            file.replace(target)
        shutil.rmtree(fresh)

    @staticmethod
    def _write_metadata(store: Path, spec: Spec) -> None:
        grid = spec.grid
        group = zarr.create_group(store, zarr_format=3)
        group.create_group(checksums.GROUP)
        common: dict[str, Any] = {"compressors": CODECS, "config": {"write_empty_chunks": True}}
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
        self,
        number: int,
        blocks: Blocks,
        part: Grid,
        results: Mapping[str, Array],
        failures: Mapping[str, str],
    ) -> Receipt:
        """Store one block. Writing it again does no harm.

        Nothing is synced here, which would idle the worker: what a power cut loses, `fault` finds.
        """
        chunks, position = {}, blocks.position(number)
        for output in part.solver.outputs:
            dims = part.dims(output)
            # Two writers in one chunk lose data, so of the blocks along an omitted axis only the first writes.
            if any(place for name, place in position.items() if name not in dims):
                continue
            key = checksums.chunk_key(output.name, (position[name] for name in dims))
            data = encode(results[output.name], [blocks.lengths[name] for name in dims], output.blank)
            (self.store / key).parent.mkdir(parents=True, exist_ok=True)
            place_file(self.store / key, data)
            chunks[key] = checksums.digest(data)
        status, error = results["status"], results["error"]
        counts = np.bincount(status.ravel())
        receipt = Receipt(
            chunks,
            {Status(code).label: int(count) for code, count in enumerate(counts) if count},
            float(error[np.isfinite(error)].max(initial=0)),
            dict(failures),
        )
        place_file(self.marker(number), json.dumps(asdict(receipt)).encode())
        return receipt

    def receipt(self, number: int) -> Receipt:
        return Receipt(**json.loads(self.marker(number).read_bytes()))

    def fault(self, number: int) -> str | None:
        """What is wrong with a stored block, if anything. Its chunks are put on the disk first."""
        try:
            receipt = self.receipt(number)
            for key, expected in receipt.chunks.items():
                sync(self.store / key)
                if checksums.digest((self.store / key).read_bytes()) != expected:
                    return f"its chunk {key} does not match its checksum"
        except (FileNotFoundError, ValueError, TypeError):
            return "its marker or one of its chunks is missing"
        return "some of its points were not computed" if Status.PENDING.label in receipt.statuses else None

    def publish(self, spec: Spec, folder: TableFolder) -> tuple[str, dict[str, int]]:
        """Seal the store, move it among the versions, and point to it. Returns the version and its statuses."""
        version = new_version()
        statuses = seal(self.store, spec, version, map(self.receipt, range(len(spec.blocks))))
        target = folder.version_path(version)
        target.parent.mkdir(exist_ok=True)
        replace_file(self.path / "VERSION", version)
        self.store.rename(target)
        sync(target.parent)
        point_to(folder, version, "publish")
        (self.path / "VERSION").unlink()
        return version, statuses

    def discard(self) -> None:
        """Remove this folder, and those of `staging` and the table if that leaves them empty."""
        shutil.rmtree(self.path, ignore_errors=True)
        with suppress(OSError):
            self.path.parent.rmdir()
            self.path.parent.parent.rmdir()


def stagings(folder: TableFolder) -> list[Staging]:
    return [Staging(path) for path in folder.staging.glob("*")]


def recover(folder: TableFolder) -> None:
    """Take back a store that was moved among the versions by a run that died before it could point to it."""
    replaced = {event.replaced for event in history(folder)}
    for staging in stagings(folder):
        if staging.store.exists():
            continue
        with suppress(FileNotFoundError):
            version = (staging.path / "VERSION").read_text(encoding="ascii")
            if version != folder.named() and version not in replaced:
                folder.version_path(version).rename(staging.store)
                continue
        staging.discard()
        write_index(folder.path.parent)

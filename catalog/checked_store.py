"""Read a published version. To plain Zarr a lost chunk is a block of NaN; here it is an error."""

import json
from pathlib import Path
from typing import Any

import zarr
from zarr.abc.store import ByteRequest, Store
from zarr.core.buffer import Buffer, BufferPrototype
from zarr.storage import FsspecStore, LocalStore, WrapperStore

from . import checksums
from .chunks import is_intact
from .errors import CatalogError, damaged
from .layout import FORMAT
from .remote import is_url, reaching, read_file


class CheckedStore(WrapperStore[Store]):
    """Refuses a chunk that is missing or fails the CRC at its end."""

    async def get(self, key: str, prototype: BufferPrototype, byte_range: ByteRequest | None = None) -> Buffer | None:
        where = self._store.root if isinstance(self._store, LocalStore) else getattr(self._store, "path", "")
        with reaching(where):
            buffer = await super().get(key, prototype, byte_range)
        if byte_range is None and key.split("/")[1:2] == ["c"]:
            if buffer is None:
                raise damaged(where, f"the chunk {key} is missing")
            if not is_intact(buffer.to_bytes()):
                raise damaged(where, f"the chunk {key} fails its checksum")
        return buffer


def open_version(path: Path | str) -> zarr.Group:
    """The group of the version in a folder or at a URL, once its metadata has passed its checksum."""
    try:
        data = read_file(path, "zarr.json")
        written_as: Any = json.loads(data)["attributes"]["format"]
        if written_as > FORMAT:
            raise CatalogError(
                f"The table at {path} has format {written_as}, and this release reads up to {FORMAT}. "
                "Upgrade lensatlas."
            )
        sums = checksums.parse_list(read_file(path, checksums.METADATA_LIST))
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        raise damaged(path, "its metadata is missing or unreadable") from None
    if sums.get("zarr.json") != checksums.digest(data):
        raise damaged(path, "zarr.json fails its checksum")
    store = FsspecStore.from_url(str(path), read_only=True) if is_url(path) else LocalStore(path, read_only=True)
    return zarr.open_group(CheckedStore(store), mode="r", zarr_format=3, use_consolidated=True)

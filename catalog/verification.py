"""Check every file of a version against its lists of checksums."""

import json
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from . import checksums
from .checked_store import open_version
from .errors import CatalogError
from .layout import FORMAT, TableFolder


def find_damage(path: Path) -> dict[str, str]:
    """What is wrong with each bad file of a version, by its key."""
    damage: dict[str, str] = {}
    sums: dict[str, str] = {}
    for key in (checksums.METADATA_LIST, checksums.CHUNK_LIST):
        data = _content(path / key)
        listed = checksums.parse_list(data or b"")
        if not data or data != "".join(f"{value}  {name}\n" for name, value in listed.items()).encode():
            damage[key] = "is missing" if data is None else "is malformed"
        sums |= listed

    def fault(key: str) -> str | None:
        data = _content(path / key)
        return "is missing" if data is None else None if checksums.digest(data) == sums[key] else "fails its checksum"

    keys = iter(sums)
    with ThreadPoolExecutor(8) as threads:
        while batch := list(islice(keys, 1024)):
            damage |= {key: found for key, found in zip(batch, threads.map(fault, batch), strict=True) if found}
    if "zarr.json" not in sums:
        damage["zarr.json"] = "has no checksum"
    elif "zarr.json" not in damage:
        metadata = json.loads((path / "zarr.json").read_bytes())
        if metadata["attributes"]["format"] > FORMAT:
            open_version(path)  # says to upgrade
        damage |= {key: "has no checksum" for key in _keys(metadata) if key not in sums}
    return damage


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except PermissionError:
        raise
    except (OSError, ValueError):
        return None


def _keys(metadata: dict[str, Any]) -> Iterator[str]:
    yield checksums.CHUNK_LIST
    for name, node in metadata["consolidated_metadata"]["metadata"].items():
        yield f"{name}/zarr.json"
        if node["node_type"] == "array":
            lengths = node["chunk_grid"]["configuration"]["chunk_shape"]
            for chunk in np.ndindex(*(-(-size // length) for size, length in zip(node["shape"], lengths, strict=True))):
                yield checksums.chunk_key(name, chunk)


def table_damage(folder: TableFolder) -> dict[str, str]:
    """The same for the published version, and the pointer to it."""
    try:
        version = folder.current()
    except CatalogError:
        return {"CURRENT": "names no version"}
    return find_damage(folder.version_path(version))


def damage_summary(damage: dict[str, str]) -> str:
    more = f", and {len(damage) - 5:,} more files" if len(damage) > 5 else ""
    return ", ".join(f"{key!a} {fault}" for key, fault in islice(damage.items(), 5)) + more


def recorded_spec(path: Path) -> dict[str, Any]:
    """The spec that a version was built from, with its blocks, from whichever copy is sound."""
    with suppress(CatalogError):
        group = open_version(path)
        status: Any = group["status"]
        block = dict(zip(status.metadata.dimension_names or (), status.chunks, strict=True))
        return json.loads(str(group.attrs["spec"])) | {"block": block}
    copy = _content(path / checksums.SPEC_COPY) or b""
    listed = checksums.parse_list(_content(path / checksums.METADATA_LIST) or b"").get(checksums.SPEC_COPY)
    twin = json.dumps(copy.decode(errors="replace")).encode() in (_content(path / "zarr.json") or b"")
    if copy and (listed == checksums.digest(copy) or twin):
        return json.loads(copy)
    raise CatalogError(
        f"The table at {path} has lost its record of its spec. Run `lensatlas build` on the spec's file."
    )

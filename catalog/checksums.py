"""The lists of SHA-256 sums inside a version, in the format of `sha256sum`."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

GROUP = "checksums"
"""An empty Zarr group holds the lists: beside the arrays they would make Zarr warn whoever lists those."""
METADATA_LIST = f"{GROUP}/metadata.sha256"
CHUNK_LIST = f"{GROUP}/chunks.sha256"
SPEC_COPY = f"{GROUP}/spec.json"
"""The spec once more, so that a version whose metadata is damaged can be repaired."""


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def write_list(path: Path, sums: Iterable[tuple[str, str]]) -> None:
    """Write pairs of a key and its sum."""
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{value}  {key}\n" for key, value in sums)


def parse_list(data: bytes) -> dict[str, str]:
    return {line[66:]: line[:64] for line in data.decode("ascii", errors="replace").splitlines()}


def chunk_key(array: str, chunk: Iterable[int]) -> str:
    return "/".join([array, "c", *map(str, chunk)])

"""Where things lie in a catalog's folder. `docs/store.md` describes the format."""

import os
import re
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from ..solvers import InputError
from ..solvers.errors import unknown
from .durable import replace_file
from .errors import damaged

FORMAT = 1
"""The version of the store's format that this release writes, and the newest that it reads."""

INDEX = "TABLES.txt"
"""The tables' names, for readers that cannot list a folder."""

Location = str | os.PathLike[str] | None

_NAME = re.compile(r"\w([\w .+@(),=-]{0,98}[\w+)])?")
VERSION = re.compile(r"[\w-]+")


def catalog_url(location: Location) -> str | None:
    """The catalog's URL, if it is named by one."""
    named = location or os.environ.get("LENSATLAS_CATALOG")
    return named if isinstance(named, str) and re.match(r"(\w+::)*[A-Za-z][\w+.-]+://", named) else None


def catalog_root(location: Location) -> Path:
    """The folder named, or else `LENSATLAS_CATALOG`, or else `atlas`."""
    if catalog_url(location):
        raise InputError("A catalog at a URL can only be read. To change or check it, name its folder.")
    root = Path(location or os.environ.get("LENSATLAS_CATALOG") or "atlas").expanduser().absolute()
    nearest = next(path for path in (root, *root.parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"The catalog must be a folder, but {nearest} is a file. Name another catalog.")
    return root


def is_name(name: object) -> bool:
    return isinstance(name, str) and bool(_NAME.fullmatch(name)) and len(name.encode()) <= 200 and name != INDEX


def table_names(root: Path) -> list[str]:
    return sorted(pointer.parent.name for pointer in root.glob("*/CURRENT"))


def write_index(root: Path) -> None:
    written = None
    while written != (names := table_names(root)):  # another table's build may write at the same moment
        replace_file(root / INDEX, "".join(f"{name}\n" for name in names))
        written = names


def checked_name(name: object) -> str:
    """A table's name, which is also its folder's."""
    if not isinstance(name, str) or not is_name(name):
        raise InputError(
            f"name {name!r} cannot name a table, and must not be a path. Use up to 100 letters, digits, dashes, "
            'dots and underscores, with a letter or digit at each end, like "square-holes".'
        )
    return name


def new_version() -> str:
    """An identifier that sorts by time."""
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}"[:-3] + f"Z-{secrets.token_hex(3)}"


@dataclass(frozen=True)
class TableFolder:
    path: Path

    @property
    def pointer(self) -> Path:
        return self.path / "CURRENT"

    @property
    def staging(self) -> Path:
        return self.path / "staging"

    def version_path(self, version: str) -> Path:
        return self.path / "versions" / f"{version}.zarr"

    def versions(self) -> list[str]:
        """Those on the disk, oldest first."""
        return sorted(path.stem for path in (self.path / "versions").glob("*.zarr") if VERSION.fullmatch(path.stem))

    def named(self) -> str | None:
        """What `CURRENT` says, right or wrong."""
        return self.pointer.read_text(encoding="ascii", errors="replace").strip() if self.pointer.exists() else None

    def current(self) -> str:
        """The published version."""
        version = self.named() or ""
        if not VERSION.fullmatch(version) or not self.version_path(version).is_dir():
            raise damaged(self.path, f"CURRENT names the version {version[:60]!r}, which is not there")
        return version


def published_folder(catalog: Location, name: str) -> TableFolder:
    """The folder of a table that the user named."""
    root = catalog_root(catalog)
    if name not in (names := table_names(root)):
        raise InputError(f"{root}: {unknown('table', name, names)}")
    return TableFolder(root / name)

"""Where things lie in a catalog's folder. `docs/store.md` describes the format."""

import os
import re
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from ..solvers import InputError
from .durable import replace_file
from .errors import damaged

FORMAT = 1
"""The version of the store's format that this release writes, and the newest that it reads."""

Location = str | os.PathLike[str] | None

_NAME = re.compile(r"\w([\w .+@(),=-]{0,98}[\w+)])?")
_VERSION = re.compile(r"[\w-]+")


def catalog_root(location: Location) -> Path:
    """The folder named, or else `LENSATLAS_CATALOG`, or else `atlas`."""
    root = Path(location or os.environ.get("LENSATLAS_CATALOG") or "atlas").expanduser().absolute()
    nearest = next(path for path in (root, *root.parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"The catalog must be a folder, but {nearest} is a file. Name another catalog.")
    return root


def checked_name(name: object) -> str:
    """A table's name, which is also its folder's."""
    if not isinstance(name, str) or not _NAME.fullmatch(name) or len(name.encode()) > 200:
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

    def current(self) -> str:
        """The published version."""
        version = self.pointer.read_text(encoding="ascii", errors="replace").strip()
        if not _VERSION.fullmatch(version) or not self.version_path(version).is_dir():
            raise damaged(self.path, f"CURRENT names the version {version[:60]!r}, which is not there")
        return version

    def point_to(self, version: str) -> None:
        replace_file(self.pointer, f"{version}\n")

"""A catalog: a folder of tables."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..solvers import InputError
from ..solvers.errors import unknown
from .errors import CatalogError, damaged
from .layout import VERSION, Location, TableFolder, catalog_root, catalog_url, is_name, table_names
from .remote import join, read_file, remote_names
from .summary import catalog_html
from .table import Table
from .versions import chosen_version


class UnknownTableError(InputError, KeyError):
    """Bad input, and also what a mapping owes for a missing key."""

    __str__ = InputError.__str__  # KeyError would quote the message


class Catalog(Mapping[str, Table]):
    """The published tables by name. Each access opens the version that is current at that moment.

    The key `"NAME@VERSION"` opens that version instead.
    """

    def __init__(self, path: Location = None) -> None:
        self.path: Path | str = catalog_url(path) or catalog_root(path)
        if not (self.path.is_dir() if isinstance(self.path, Path) else self._names()):
            raise InputError(
                f"There is no catalog at {self.path}. Name one with --catalog or LENSATLAS_CATALOG, "
                "or make one with `lensatlas build SPEC`."
            )

    def _names(self) -> list[str]:
        return table_names(self.path) if isinstance(self.path, Path) else remote_names(self.path)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())

    def __len__(self) -> int:
        return len(self._names())

    def __contains__(self, name: object) -> bool:
        return self._pointer(name) is not None

    def _pointer(self, name: object) -> str | None:
        try:
            data = read_file(self.path, f"{name}/CURRENT") if is_name(name) else None
        except (FileNotFoundError, NotADirectoryError):
            return None
        return None if data is None else data.decode("ascii", errors="replace").strip()

    def __getitem__(self, name: str) -> Table:
        if isinstance(name, str) and "@" in name and name not in self:
            return self.open(*name.rsplit("@", 1))
        return self.open(name)

    def open(self, name: str, version: str | None = None) -> Table:
        """A table at a version that `lensatlas versions` lists: by default the published one."""
        current = self._pointer(name)
        if current is None:
            raise UnknownTableError(f"{self.path}: {unknown('table', name, self)}")
        if isinstance(self.path, Path):
            folder = TableFolder(self.path / name)
            version = folder.current() if version is None else chosen_version(folder, version)
        elif version is None:
            if not VERSION.fullmatch(version := current):
                raise damaged(join(self.path, name), "CURRENT names no version")
        elif not self._has_remote(name, version):
            raise InputError(f"{name} has no version {version!r} at {self.path}. The published one is {current}.")
        return Table(name, version, join(self.path, f"{name}/versions/{version}.zarr"))

    def _has_remote(self, name: str, version: str) -> bool:
        try:
            return bool(
                VERSION.fullmatch(version) and read_file(self.path, f"{name}/versions/{version}.zarr/zarr.json")
            )
        except FileNotFoundError:
            return False

    def __repr__(self) -> str:
        return f"<Catalog at {self.path}: {', '.join(self) or 'no tables'}>"

    def _repr_html_(self) -> str:
        return catalog_html(str(self.path), *survey(self))


def survey(catalog: Catalog) -> tuple[list[dict[str, Any]], list[str]]:
    """The `info()` of each table that can be read, and what is wrong with each of the others."""
    tables, faults = [], []
    for name in catalog:
        try:
            tables.append(catalog[name].info())
        except CatalogError as error:
            faults.append(str(error))
    return tables, faults


def open_catalog(path: Location = None) -> Catalog:
    """The catalog in a folder or at an fsspec URL: by default that of `LENSATLAS_CATALOG`, or else `atlas`."""
    return Catalog(path)

"""A catalog: a folder of tables."""

from collections.abc import Iterator, Mapping

from ..solvers import InputError
from ..solvers.errors import unknown
from .layout import Location, TableFolder, catalog_root
from .table import Table


class UnknownTableError(InputError, KeyError):
    """Bad input, and also what a mapping owes for a missing key."""

    __str__ = InputError.__str__  # KeyError would quote the message


class Catalog(Mapping[str, Table]):
    """The published tables by name. Each access opens the version that is current at that moment."""

    def __init__(self, path: Location = None) -> None:
        self.path = catalog_root(path)
        if not self.path.is_dir():
            raise InputError(
                f"There is no catalog at {self.path}. Name one with --catalog or LENSATLAS_CATALOG, "
                "or make one with `lensatlas build SPEC`."
            )

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(pointer.parent.name for pointer in self.path.glob("*/CURRENT")))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return name in list(self)

    def __getitem__(self, name: str) -> Table:
        if name not in self:
            raise UnknownTableError(f"{self.path}: {unknown('table', name, self)}")
        folder = TableFolder(self.path / name)
        version = folder.current()
        return Table(name, version, folder.version_path(version))

    def __repr__(self) -> str:
        return f"<Catalog at {self.path}: {', '.join(self) or 'no tables'}>"


def open_catalog(path: Location = None) -> Catalog:
    """The catalog in a folder: by default that of `LENSATLAS_CATALOG`, or else `atlas`."""
    return Catalog(path)

"""Table specs, the Zarr store and its versions, and look-up."""

from typing import TYPE_CHECKING, Any

from .errors import CatalogError

if TYPE_CHECKING:
    from .directory import Catalog, open_catalog
    from .table import Table

__all__ = ["Catalog", "CatalogError", "Table", "open_catalog"]


def __getattr__(name: str) -> Any:
    # Checking a spec and writing a block need no xarray, which is slow to import.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import directory

    return getattr(directory, name)

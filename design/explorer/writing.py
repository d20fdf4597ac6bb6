"""`write_explorer`: share the page's size among the tables, read them, and write the file."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...catalog import Catalog, CatalogError, open_catalog
from ...catalog.layout import Location
from ...catalog.outgoing import check_folder, refusing_unwritable, whole_file
from ...catalog.stored import StoredTable
from ...catalog.table import stored_of
from ...solvers import InputError, Status
from ...solvers.declaration import Parameter
from .packing import described, packed
from .page import embedded, page
from .thinning import data_bytes, kept_indices

_MAX_MB = Parameter("max_mb", "size of the page", positive=True, maximum=400)  # a browser's strings end at 512 MiB


def write_explorer(
    out: str | os.PathLike[str],
    tables: str | Sequence[str] | None = None,
    *,
    catalog: Location = None,
    max_mb: float = 10,
) -> dict[str, Any]:
    """Write one web page that shows the named tables, or all, and works offline.

    The largest tables are thinned until the file has at most `max_mb` megabytes. A table that cannot be read is left
    out, and the page names it; if none can, `CatalogError` is raised. Returns `path`, `bytes`, `tables` (each one's
    `name`, `version`, `points` and `points_shown`) and `unreadable` (the fault of each such table, by name).
    """
    path, limit = page_path(out), _MAX_MB.admit(np.array([_MAX_MB.read(max_mb)])).item()
    opened = open_catalog(catalog)
    names = list(dict.fromkeys([tables] if isinstance(tables, str) else tables or opened))
    if not names:
        raise InputError(f"{opened.path} has no tables to explore. Make one with `lensatlas build SPEC`.")

    readable: dict[str, StoredTable] = {}
    sizes: dict[str, int] = {}
    faults: dict[str, str] = {}
    for name in names:
        with _noting_fault(name, faults):
            table = stored_of(opened[name])
            readable[name], sizes[name] = table, data_bytes(table)

    data = {
        "written": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        "catalog": _address(opened),
        "maxMb": limit,
        "statuses": [status.label for status in Status],
    }
    # Any table may yet prove unreadable, so there is room to name each.
    room = 1e6 * limit - len(page(data | {"tables": [*map(described, readable.values())], "unreadable": names}))
    entries: dict[str, dict[str, Any]] = {}
    # Smallest first: what one leaves of its equal share goes to the others.
    for done, name in enumerate(sorted(readable, key=sizes.__getitem__)):
        table = readable[name]
        if (kept := kept_indices(table, room / (len(readable) - done))) is None:
            raise InputError(
                f"A page of {limit:g} MB has no room for {name}, however it is thinned. "
                "Raise --max-mb, or name fewer tables."
            )
        with _noting_fault(name, faults):
            entries[name] = packed(table, kept)
            room -= len(embedded(entries[name])) - len(embedded(described(table)))

    if not entries:  # an empty page must not replace a good one
        raise CatalogError("\n".join([f"No table can be read, so {path} is not written.", *faults.values()]))
    shown = [entries[name] for name in names if name in entries]
    content = page(data | {"tables": shown, "unreadable": list(faults)})
    with whole_file(path) as partial:
        partial.write_bytes(content)
    return {"path": str(path), "bytes": len(content), "tables": [*map(_summary, shown)], "unreadable": faults}


def page_path(out: str | os.PathLike[str]) -> Path:
    """Checked before any work is done."""
    path = Path(out).expanduser()
    with refusing_unwritable(path):
        if path.is_dir() or path.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{path} cannot be the page. Name a file that ends in .html, like atlas.html.")
        check_folder(path.parent)
    return path


@contextmanager
def _noting_fault(name: str, faults: dict[str, str]) -> Iterator[None]:
    try:
        yield
    except (CatalogError, OSError) as error:
        faults[name] = str(error)


def _address(catalog: Catalog) -> str | None:
    """For the copied commands. A URL that may hold a password or a token must not be mailed."""
    return None if isinstance(catalog.path, str) and re.search(r"[@?]", catalog.path) else str(catalog.path)


def _summary(entry: dict[str, Any]) -> dict[str, Any]:
    return {
        "name": entry["name"],
        "version": entry["version"],
        "points": math.prod(axis["stored"] for axis in entry["axes"]),
        "points_shown": math.prod(len(axis["values"]) for axis in entry["axes"]),
    }

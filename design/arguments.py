"""A design's own arguments, read as a solver's parameters are."""

from typing import Any

import numpy as np

from ..catalog import Table
from ..catalog.stored import StoredTable
from ..catalog.table import stored_of
from ..solvers import InputError
from ..solvers.declaration import Parameter


def number(name: str, typed: Any, unit: str = "mm", **limits: Any) -> float:
    """One checked value, above 0 unless other limits are given."""
    parameter = Parameter(name, name, unit, **(limits or {"positive": True, "maximum": 1e9}))
    return float(parameter.admit(np.array([parameter.read(typed)]))[0])


def opened(table: Table) -> StoredTable:
    if not isinstance(table, Table):
        raise InputError(f"table must be a Table, but is {table!r}. Get one from open_catalog()[name].")
    return stored_of(table)

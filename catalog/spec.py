"""A table's spec: what to compute, and under which name."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..solvers import InputError
from ..solvers.errors import unknown
from ..solvers.grid import Grid, make_grid
from .blocks import Blocks, cut
from .layout import checked_name
from .text_files import lower_keys, read_toml

MAX_POINTS = 10**11
_KEYS = ("name", "solver", "description", "tolerance", "parameters", "block")

SpecSource = str | os.PathLike[str] | Mapping[str, Any]
"""The path of a TOML file, or its content."""


@dataclass(frozen=True, eq=False)
class Spec:
    name: str
    description: str
    grid: Grid
    blocks: Blocks

    def as_mapping(self) -> dict[str, Any]:
        """The spec with its units converted and its ranges and defaults written out. `read_spec` takes it."""
        axes = {name: values.tolist() for name, values in self.grid.axes.items()}
        return {
            "name": self.name,
            "description": self.description,
            "solver": self.grid.solver_name,
            "tolerance": self.grid.tolerance,
            "parameters": axes | dict(self.grid.fixed),
        }


def read_spec(source: SpecSource) -> Spec:
    """Read and check a spec. Nothing is written, and nothing of the grid's size is allocated."""
    if isinstance(source, Mapping):
        return _checked(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A spec is the path of a TOML file, or a dict, but this is a {type(source).__name__}.")
    content = read_toml(Path(source).expanduser())
    try:
        return _checked(content)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _checked(typed: Mapping[str, Any]) -> Spec:
    content = lower_keys(typed, "the spec")
    for key in content:
        if key not in _KEYS:
            where = "" if "parameters" in content else " A solver's parameters go below a line [parameters]."
            raise InputError(f"{unknown('spec key', key, _KEYS)}{where}")
    parameters = lower_keys(content.get("parameters", {}), "parameters")
    for key in _KEYS[:4]:
        if key in parameters:
            raise InputError(f"{key} is below the line [parameters]. Move it above.")
    for key in ("name", "solver", "parameters"):
        if key not in content:
            raise InputError(f"The spec has no {key}. It needs name, solver and [parameters].")
    name, description = checked_name(content["name"]), content.get("description", "")
    if not isinstance(description, str):
        raise InputError("description must be text. Put it in quotes.")
    grid = make_grid(content["solver"], parameters, content.get("tolerance"), MAX_POINTS).ascending()
    return Spec(name, description, grid, cut(grid, lower_keys(content.get("block", {}), "block")))

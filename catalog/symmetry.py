"""Fold a direction into a table's range of angles, where the stored parameters show that to be exact.

Reciprocity makes opposite directions equal in every cell. One mirror plane along x or y then also equates θ and -θ,
and a fourfold hole on a square lattice equates θ and θ + 90°.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..solvers.arrays import Array
from ..solvers.nested import list_numbers
from .stored import StoredTable


def folded_angles(table: StoredTable, points: Mapping[str, Array]) -> Array:
    """Each point's angle, or an equal one that the table covers. One that has none is left as it is."""
    axis, angles = table.parameters["angle"], points["angle"]
    outside = np.flatnonzero(~axis.covers(angles))
    if not outside.size:
        return angles
    cell = {name: np.repeat(fixed.values, outside.size) for name, fixed in table.fixed.items()}
    cell |= {name: values[outside] for name, values in points.items()}
    mirror, fourfold = cell_symmetries(cell) if "shape" in cell else (False, False)
    folded, given, start = angles.copy(), angles[outside], axis.values[0] - 1e-10
    for sign, turn, holds in ((-1, 90, mirror & fourfold), (1, 90, fourfold), (-1, 0, mirror), (1, 0, True)):
        equal = np.round(start + (sign * (given % 180) + turn - start) % 180, 12)
        equal = np.where(np.abs(equal - axis.values[0]) < 1e-9, axis.values[0], equal)
        usable = holds & axis.covers(equal)
        folded[outside[usable]] = equal[usable]
    return folded


def cell_symmetries(cell: Mapping[str, Array]) -> tuple[Any, Any]:
    """For each holey cell, whether it has a mirror plane along x or y, and whether it is fourfold."""
    shape = cell["shape"].astype(str)
    rotation = cell.get("rotation", np.zeros(shape.size))

    def equal_sides(name: str) -> Any:
        return name in cell or f"{name}_x" not in cell or cell[f"{name}_x"] == cell[f"{name}_y"]

    round_hole = (shape == "circle") | (shape == "ellipse") & equal_sides("size")
    square = (shape == "square") | (shape == "rectangle") & equal_sides("size")
    mirror = round_hole | square & (rotation % 45 == 0) | (shape == "triangle") & (rotation % 30 == 0)
    mirror |= np.isin(shape, ("rectangle", "ellipse")) & (rotation % 90 == 0)
    fourfold = round_hole | square
    polygons = np.flatnonzero(shape == "polygon")
    for text, turn in {(cell["vertices"][i], rotation[i]) for i in polygons}:
        corners = list_numbers(text) @ [1, 1j] * np.exp(1j * np.radians(turn))
        corners -= corners.mean()
        same = polygons[(cell["vertices"][polygons] == text) & (rotation[polygons] == turn)]
        mirror[same] = any(_same_outline(corners, sign * corners.conj()[::-1]) for sign in (1, -1))
        fourfold[same] = _same_outline(corners, 1j * corners)
    return mirror, fourfold & equal_sides("period")


def _same_outline(corners: Array, image: Array) -> bool:
    first = np.abs(image - corners[0]).argmin()
    return bool(np.abs(np.roll(image, -first) - corners).max() < 1e-9 * np.abs(corners).max())

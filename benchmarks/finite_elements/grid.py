"""The plan of a quarter cell with sharp rectangular holes: the grid of lines that one would draw by hand."""

from itertools import product

import numpy as np

from .cell import Cell
from .plan import Plan


def grid_plan(cell: Cell, cuts: tuple[float, ...]) -> Plan:
    if cell.shape not in ("square", "rectangle") or cell.corner_radius or cell.rotation:
        raise ValueError("a grid fits only sharp rectangles along the axes")
    x, in_x = _lines(cell.period_x / 2, (cell.size_x or cell.size) / 2, cell.glide, cuts)
    y, in_y = _lines(cell.period_y / 2, (cell.size_y or cell.size) / 2, cell.glide, cuts)
    elements = []
    for i, j in product(range(x.size - 1), range(y.size - 1)):
        corner, holes = i * y.size + j, [plate for plate in in_x if in_x[plate][i] and in_y[plate][j]]
        elements.append(([corner, corner + y.size, corner + y.size + 1, corner + 1], " ".join(holes) or "none"))
    return Plan((x[:, None] + 1j * y).ravel().tolist(), elements, {})


def _lines(end: float, rim: float, glide: bool, cuts: tuple[float, ...]) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Along one axis, and which of the intervals between them lie across each plate's hole."""
    rims = np.array([rim, end - rim] if glide else [rim])
    lines = rims[:, None] + np.concatenate([[0], cuts, np.negative(cuts)])
    lines = np.unique(np.append(lines, [0, end]).clip(0, end).round(9))
    middles = (lines[1:] + lines[:-1]) / 2
    return lines, {"lower": middles < rim, "upper": glide & (middles > end - rim)}

"""A hole's cross-section as an OpenCascade face round its centroid."""

import cmath

import numpy as np
from netgen import occ

from .cell import Cell


def hole(cell: Cell) -> occ.TopoDS_Shape:
    a, b = (cell.size_x or cell.size) / 2, (cell.size_y or cell.size) / 2
    if cell.shape in ("circle", "ellipse"):
        # OpenCascade wants the major axis first.
        face, turn = occ.WorkPlane().Ellipse(max(a, b), min(a, b)).Face(), 90 * (b > a)
    else:
        face, turn = _rounded(_corners(cell, a, b), cell.corner_radius), 0
    return face.Rotate(occ.Axis((0, 0, 0), occ.Z), cell.rotation + turn)


def _corners(cell: Cell, a: float, b: float) -> np.ndarray:
    """As complex numbers, counter-clockwise."""
    if cell.shape == "triangle":
        return cell.size / np.sqrt(3) * np.exp(2j * np.pi * np.arange(3) / 3)
    if cell.shape != "polygon":
        return np.array([a + 1j * b, -a + 1j * b, -a - 1j * b, a - 1j * b])
    corners = cell.size * (np.array(cell.vertices) @ [1, 1j])
    following = np.roll(corners, -1)
    areas = (corners.conj() * following).imag
    return (corners - areas @ (corners + following) / (3 * areas.sum()))[:: int(np.sign(areas.sum()))]


def _rounded(corners: np.ndarray, radius: float) -> occ.TopoDS_Shape:
    sides = np.roll(corners, -1) - corners
    turns = np.angle(np.roll(sides, -1) / sides)
    setbacks = radius * np.tan(np.abs(turns) / 2)
    start = corners[0] + cmath.rect(setbacks[-1], cmath.phase(sides[0]))
    pen = occ.WorkPlane().MoveTo(start.real, start.imag).Direction(sides[0].real, sides[0].imag)
    for length, turn in zip(np.abs(sides) - setbacks - np.roll(setbacks, 1), np.rad2deg(turns), strict=True):
        pen.Line(length)
        if radius:
            pen.Arc(radius, turn)
        else:
            pen.Rotate(turn)
    return pen.Face()

"""The outlines of holes, from their parameters. Points are complex numbers x + jy about each hole's centre."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.nested import list_numbers

_BOX = np.array([1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j]) / 2
_TRIANGLE = np.exp(2j * np.pi * np.arange(3) / 3) / np.sqrt(3)
_NORMALS = np.exp(1j * np.radians(np.arange(-90, 180, 1.0)))
_ARC_STEPS = 24


@dataclass(frozen=True)
class Ellipses:
    """Circles are among them."""

    major: Array
    """From the centre to one end of the longer axis."""
    ratio: Array

    def mirrored(self) -> "Ellipses":
        return Ellipses(-self.major.conj(), self.ratio)

    def points(self, steps: int) -> Array:
        turn = np.linspace(0, 2 * np.pi, 4 * steps, endpoint=False)
        return self.major[:, None] * (np.cos(turn) + 1j * self.ratio[:, None] * np.sin(turn))

    def widths(self) -> Array:
        return 2 * np.abs(self.major) * self.ratio

    def clearance(self, shift: complex) -> Array:
        """The distance to a shifted copy: the greatest, over normals u, of u·shift less the width along u."""
        normals = np.r_[shift / abs(shift), _NORMALS[(_NORMALS * np.conj(shift)).real > 0]]
        along = self.major[:, None] * normals.conj()
        return ((shift * normals.conj()).real - 2 * np.hypot(along.real, self.ratio[:, None] * along.imag)).max(axis=1)


@dataclass(frozen=True)
class Polylines:
    """Closed and counter-clockwise."""

    corners: Array
    bulges: Array
    """For the edge after each corner, the tangent of a quarter of the angle that it turns through; 0 if straight."""
    narrowest: Array

    def mirrored(self) -> "Polylines":
        return Polylines(-self.corners.conj()[:, ::-1], np.roll(self.bulges[:, ::-1], -1, axis=1), self.narrowest)

    def points(self, steps: int) -> Array:
        if not self.bulges.any():
            return self.corners
        half = 2 * np.arctan(self.bulges)[..., None]
        share, chord = np.arange(steps) / steps, (np.roll(self.corners, -1, axis=1) - self.corners)[..., None]
        arc = share * np.sinc(half * share / np.pi) / np.sinc(half / np.pi) * np.exp(1j * half * (share - 1))
        return (self.corners[..., None] + chord * arc).reshape(len(self.corners), -1)

    def widths(self) -> Array:
        return self.narrowest

    def clearance(self, shift: complex) -> Array:
        """The distance to a shifted copy, less the most that drawing arcs as chords can have added."""
        import shapely

        points, chords = self.points(_ARC_STEPS), np.abs(np.roll(self.corners, -1, axis=1) - self.corners)
        own, other = (shapely.polygons(np.stack([np.real(z), np.imag(z)], -1)) for z in (points, points + shift))
        return shapely.distance(own, other) - 2 * np.abs(chords * self.bulges).max(axis=1) / _ARC_STEPS**2


Outlines = Ellipses | Polylines


def outlines_of(cell: Mapping[str, Any], count: int) -> Outlines:
    """Each parameter is one value, or one for each of `count` holes."""

    def each(name: str, default: Any) -> Array:
        return np.broadcast_to(np.asarray(cell.get(name, default), float), count)

    shape, size = cell["shape"], cell.get("size", 1.0)
    x, y, turn = each("size_x", size), each("size_y", size), np.exp(1j * np.radians(each("rotation", 0)))
    if shape in ("circle", "ellipse"):
        longer = np.maximum(np.maximum(x, y), 1e-300)
        return Ellipses(np.where(x >= y, 1, 1j) * turn * longer / 2, np.minimum(x, y) / longer)
    if shape not in ("square", "rectangle", "triangle", "polygon"):
        raise InputError(f"This release cannot draw the shape {shape!r}. Upgrade lensatlas.")
    unit = _TRIANGLE if shape == "triangle" else _BOX
    if shape == "polygon":
        from ..solvers.holey.section.shape import checked_corners  # loads shapely

        unit = checked_corners(list_numbers(cell["vertices"]))
    corners = x[:, None] * np.real(unit) + 1j * y[:, None] * np.imag(unit)
    narrowest = np.minimum(x, y)
    if shape == "polygon":
        narrowest = np.minimum(x * np.ptp(np.real(unit)), y * np.ptp(np.imag(unit)))
    return Polylines(*_rounded(corners * turn[:, None], each("corner_radius", 0)), narrowest)


def _rounded(corners: Array, radius: Array) -> tuple[Array, Array]:
    """An arc through a turn of φ leaves each edge r·tan(φ/2) before its end."""
    if not radius.any():
        return corners, np.zeros(corners.shape)
    onward = np.exp(1j * np.angle(np.roll(corners, -1, axis=1) - corners))
    inward = np.roll(onward, 1, axis=1)
    turn = np.angle(onward / inward)
    cut = radius[:, None] * np.tan(np.abs(turn) / 2)
    ends, bulges = np.stack([corners - cut * inward, corners + cut * onward], -1), np.tan(turn / 4) * (cut > 0)
    return ends.reshape(len(corners), -1), np.stack([bulges, 0 * bulges], -1).reshape(len(corners), -1)


def walls(outlines: Outlines, periods: tuple[float, float]) -> Array:
    """The thinnest metal between each hole and its like on the lattice."""
    x, y = periods[0], 1j * periods[1]
    return np.min([outlines.clearance(shift) for shift in (x, y, x + y, x - y)], axis=0)

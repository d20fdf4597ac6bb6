"""An outline as a closed, counter-clockwise curve round its centroid, with its farthest corner at distance 1."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ...arrays import Array
from ...errors import InputError

MAX_VERTICES = 200


class Piece(NamedTuple):
    """origin + t · chord + (a cos φ, b sin φ), with φ = start + t · turn, for t from 0 to 1. Points are complex."""

    origin: complex
    chord: complex = 0
    a: float = 0
    b: float = 0
    start: float = 0
    turn: float = 0


@dataclass(frozen=True)
class Shape:
    pieces: tuple[Piece, ...]

    def at(self, u: Array) -> Array:
        """The whole part of `u` counts pieces, and the rest is t."""
        number, t = np.divmod(u % len(self.pieces), 1)
        origin, chord, *arc = np.array(self.pieces, complex)[number.astype(int)].T
        a, b, start, turn = np.real(arc)
        return origin + t * chord + a * np.cos(start + t * turn) + 1j * b * np.sin(start + t * turn)

    @cached_property
    def points(self) -> Array:
        """Near enough to the curve for measuring it."""
        counts = [1 + int(abs(piece.turn) / np.pi * 360) for piece in self.pieces]
        return self.at(np.concatenate([i + np.arange(count) / count for i, count in enumerate(counts)]))

    @cached_property
    def polygon(self) -> shapely.Polygon:
        return as_polygon(self.points)

    @cached_property
    def inward_corners(self) -> float:
        """How many right angles the sharp corners that point into the hole add up to."""
        return float(np.maximum(-_turns(self.points) - 0.02, 0).sum() / (np.pi / 2))

    @property
    def thickness(self) -> float:
        """Twice the area over the perimeter: a circle's radius, or a slot's width."""
        return 2 * self.polygon.area / self.polygon.length


def as_rows(points: Array) -> Array:
    return np.column_stack([np.real(points), np.imag(points)])


def as_polygon(points: Array) -> shapely.Polygon:
    return shapely.Polygon(as_rows(points))


def ellipse(width: float, height: float) -> tuple[Shape, float]:
    """The shape, and its radius."""
    larger = max(width, height)
    a, b = round(width / larger, 12), round(height / larger, 12)
    return Shape(tuple(Piece(0, 0, a, b, i * np.pi / 2, np.pi / 2) for i in range(4))), larger / 2


def checked_corners(vertices: Array) -> Array:
    """A simple polygon's corners, counter-clockwise from its centroid, with none repeated or in line."""
    corners = vertices[:, 0] + 1j * vertices[:, 1]
    if np.abs(corners).max() > 1e9:
        raise InputError("vertices must be within 1e9 mm of the origin. Check their unit.")
    corners = corners - corners.mean()
    extent = np.abs(corners).max()
    corners = corners[np.abs(corners - np.roll(corners, -1)) > 1e-9 * extent]
    if corners.size > MAX_VERTICES:
        raise InputError(f"vertices has {corners.size} points, past the limit of {MAX_VERTICES}. Simplify the outline.")
    if corners.size < 3 or as_polygon(corners / extent).convex_hull.area < 1e-9:
        raise InputError("vertices enclose no area. Give at least three that are not in line.")
    polygon = as_polygon(corners / extent)
    if not polygon.is_valid:
        raise InputError("vertices make an outline that crosses or touches itself. List them in order round the hole.")
    corners = (corners if polygon.exterior.is_ccw else corners[::-1]) - extent * complex(*polygon.centroid.coords[0])
    corners = corners[np.abs(_turns(corners)) > 1e-9]
    return np.roll(corners, -np.lexsort(np.round([np.imag(corners) / extent, np.real(corners) / extent], 9))[0])


def _turns(corners: Array) -> Array:
    sides = np.roll(corners, -1) - corners
    return np.angle(sides / np.roll(sides, 1))


def rounded_polygon(corners: Array, corner_radius: float) -> tuple[Shape, float] | None:
    """The shape and its radius, with every corner rounded; None if the arcs do not fit on the sides."""
    radius = float(np.abs(corners).max())
    # Rounding makes every size of one outline the same shape, whose work is then done once.
    corners, r = np.round(corners / radius, 12), round(corner_radius / radius, 12) * (corner_radius > 1e-3 * radius)
    sides, turns = np.roll(corners, -1) - corners, _turns(corners)
    setback, along = r * np.tan(np.abs(turns) / 2), sides / np.abs(sides)
    straight = np.abs(sides) - setback - np.roll(setback, -1)
    if straight.min() < -1e-9:
        return None
    pieces = []
    for corner, direction, back, turn, length in zip(corners, along, setback, turns, straight, strict=True):
        leaving, inward = corner + back * direction, 1j * direction * np.sign(turn)
        if r:
            pieces.append(Piece(complex(leaving + r * inward), 0, r, r, float(np.angle(-inward) - turn), float(turn)))
        if length > (1e-4 if r else 0):
            pieces.append(Piece(complex(leaving), complex(length * direction)))
    shape = Shape(tuple(pieces))
    return (shape, radius) if shape.polygon.is_valid else None

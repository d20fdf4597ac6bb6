"""The cell as seen from above."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from ..arrays import Array

if TYPE_CHECKING:
    from .section.shape import Shape


class Outline(NamedTuple):
    """A hole that has no fast path: a shape, scaled by `radius` and turned by `rotation` degrees."""

    shape: "Shape"
    radius: float
    rotation: float

    @property
    def points(self) -> Array:
        return self.shape.points * self.radius * np.exp(1j * np.deg2rad(self.rotation))


@dataclass(frozen=True)
class Cell:
    """A circle, a rectangle along the lattice's axes, or an `outline` in the box of these full widths."""

    circular: bool
    size_x: float
    size_y: float
    period_x: float
    period_y: float
    glide: bool
    outline: Outline | None = None

    @property
    def area(self) -> float:
        return self.period_x * self.period_y

    @property
    def fits(self) -> bool:
        """Whether some metal is left between neighbouring holes. A wall as thin as rounding is none."""
        if self.outline:
            return (
                self.outline.shape.polygon.area * self.outline.radius**2 < self.area
                and self.distances[0] > 1e-9 * self.period_x
            )
        return max(self.size_x / self.period_x, self.size_y / self.period_y) < 1 - 1e-12

    @cached_property
    def distances(self) -> tuple[float, float]:
        """From an outline to the nearest other in its own plate, and to the nearest of a glide cell's other plate."""
        from .section.shape import as_polygon

        assert self.outline
        points, found = self.outline.points, [np.inf, np.inf]
        spans = (
            int(min(2 * size / period, 60)) + 2
            for size, period in ((self.size_x, self.period_x), (self.size_y, self.period_y))
        )
        along_x, along_y = spans
        halves = [
            (i, j)
            for i in range(along_x + 1)
            for j in range(-along_y, along_y + 1)
            if (i, j) > (0, 0) and (i + j) % 2 == 0
        ]
        polygon = as_polygon(points)
        for i, j in sorted(halves, key=lambda half: np.hypot(half[0] * self.period_x, half[1] * self.period_y)):
            offset = complex(i * self.period_x, j * self.period_y) / 2
            if abs(offset) - 2 * self.outline.radius < found[i % 2] > 0:
                found[i % 2] = min(found[i % 2], polygon.distance(as_polygon(points + offset)))
        return found[0], found[1]

    @property
    def mirrored(self) -> bool:
        """Whether the cell is known to have mirror planes along x and y."""
        return not self.outline

    @property
    def fourfold(self) -> bool:
        """Whether it is known that a quarter turn leaves it as it is, too."""
        return self.mirrored and self.size_x == self.size_y and self.period_x == self.period_y

    def over(self, unit: float) -> Self:
        """The cell with its lengths in another unit."""
        lengths = {name: getattr(self, name) / unit for name in ("size_x", "size_y", "period_x", "period_y")}
        return replace(
            self, **lengths, outline=self.outline and self.outline._replace(radius=self.outline.radius / unit)
        )

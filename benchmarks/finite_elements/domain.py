"""The part of the plane that is meshed."""

from typing import NamedTuple

import numpy as np

from .cell import Cell


class Domain(NamedTuple):
    """The parallelogram spanned by two sides from the centre of a lower hole. Points are complex numbers."""

    a: complex
    b: complex
    periodic: bool

    @property
    def area(self) -> float:
        return (self.a.conjugate() * self.b).imag

    @property
    def seams(self) -> tuple[complex, ...]:
        """The shifts that join its opposite sides. In a glide cell each also turns it upside down."""
        return (self.a, self.b) if self.periodic else ()

    def on_sides(self, points: np.ndarray) -> np.ndarray:
        """Whether each point lies on a side parallel to b (first row) or to a (second row)."""
        along = np.linalg.solve([np.real(self[:2]), np.imag(self[:2])], [points.real, points.imag])
        return np.abs(along - 0.5) > 0.5 - 1e-7


def primitive(cell: Cell) -> Domain:
    """The least that repeats: half of a glide cell, or all of a mirror cell."""
    px, py = cell.period_x, cell.period_y
    sides = (complex(px, -py) / 2, complex(px, py) / 2) if cell.glide else (complex(px), 1j * py)
    return Domain(*sides, periodic=True)


def quarter(cell: Cell) -> Domain:
    """What lies between the mirror lines of an outline that has them along x and y."""
    return Domain(complex(cell.period_x / 2), 0.5j * cell.period_y, periodic=False)


def matches(points: np.ndarray, shift: complex) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of the points that a shift takes to other points, and of those."""
    return np.nonzero(np.abs(points[:, None] + shift - points) < 1e-6)

"""The holey cell and the fineness of its mesh. Names and units are those of `solve`."""

from typing import NamedTuple


class Cell(NamedTuple):
    shape: str
    depth: float
    gap: float
    period_x: float = 4
    period_y: float = 4
    size: float = 1
    size_x: float | None = None
    size_y: float | None = None
    vertices: tuple[tuple[float, float], ...] = ()
    corner_radius: float = 0
    rotation: float = 0
    permittivity: float = 1
    permeability: float = 1
    symmetry: str = "glide"

    @property
    def glide(self) -> bool:
        return self.symmetry == "glide"

    @property
    def curved(self) -> bool:
        return self.shape in ("circle", "ellipse") or self.corner_radius > 0


class Fineness(NamedTuple):
    order: int
    cuts: tuple[float, ...]
    """The distances from a rim, in mm and falling, at which the elements beside it are cut."""
    heights: tuple[float, ...]
    """The distances from a plate's face, in mm and rising, of the levels in its holes and, if they fit, in the gap."""
    width: float = 3
    """The largest element in the plane, in mm."""
    quadrilaterals: bool = False
    """Whether to prefer them to triangles. They suit outlines with right angles."""

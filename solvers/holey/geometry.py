"""The cell as seen from above."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cell:
    """A hole with its axes along the lattice's. Sizes are full widths."""

    circular: bool
    size_x: float
    size_y: float
    period_x: float
    period_y: float
    glide: bool

    @property
    def area(self) -> float:
        return self.period_x * self.period_y

    @property
    def fits(self) -> bool:
        """Whether some metal is left between neighbouring holes. A wall as thin as rounding is none."""
        return max(self.size_x / self.period_x, self.size_y / self.period_y) < 1 - 1e-12

    @property
    def fourfold(self) -> bool:
        """Whether a quarter turn leaves the cell as it is."""
        return self.size_x == self.size_y and self.period_x == self.period_y

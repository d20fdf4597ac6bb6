"""Parallel-plate waveguides with a lattice of holes (Fischer and Valerio, IEEE TAP 70(11), 2022)."""

from .field import gap_field
from .validity import static_limit

__all__ = ["gap_field", "static_limit"]

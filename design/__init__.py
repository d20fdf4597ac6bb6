"""What designers make of a table: lenses, leaky-wave antennas and plots."""

from .antenna import design_antenna
from .lens import design_lens
from .plots import plot

__all__ = ["design_antenna", "design_lens", "plot"]

"""What designers make of a table: lenses and leaky-wave antennas."""

from .antenna import design_antenna
from .lens import design_lens

__all__ = ["design_antenna", "design_lens"]

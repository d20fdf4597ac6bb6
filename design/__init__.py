"""What designers make of a table: lenses, leaky-wave antennas, plots and the explorer page."""

from .antenna import design_antenna
from .explorer import write_explorer
from .lens import design_lens
from .plots import plot

__all__ = ["design_antenna", "design_lens", "plot", "write_explorer"]

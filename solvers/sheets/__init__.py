"""Two parallel impedance sheets in free space, after Ma, Mirmoosa and Tretyakov."""

from .fields import sheet_currents, sheet_field
from .mixing import mixing_frequencies

__all__ = ["mixing_frequencies", "sheet_currents", "sheet_field"]

"""What a complete basis would add to an eigenvalue."""

import numpy as np

from ...arrays import Array
from ..refinement import basis_remainder
from .aperture import Aperture

_SUM_ERROR = 1e-5
"""Of the quadratures and cut-offs, relative to the field's energy on the aperture."""


def truncation(aperture: Aperture, coordinates: Array) -> Array:
    """A bound for each row of coordinates, in which a field's energy is a sum of squares by rising degree.

    A smaller basis loses the energy in the coordinates that it lacks, so those give the nested answers.
    """
    levels, energy = (aperture.degrees + 1) // 2, np.abs(coordinates) ** 2
    within = levels[:, None] <= np.arange(1, max(levels.max(), 4) + 1)
    parts = slice(aperture.flux), slice(aperture.flux, None)
    # More flux functions lower the eigenvalue and more potentials raise it, so the larger of the two is a bound.
    # They cancel in part, and each remainder has a margin of about three; half of it keeps `error` honest.
    remainder = np.maximum(*(basis_remainder(energy[:, part] @ within[part]) for part in parts))
    return remainder / 2 + _SUM_ERROR * energy.sum(axis=1)

"""What a complete basis would add to an eigenvalue."""

from functools import lru_cache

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
    of_flux, of_potentials = _within(np.asarray(aperture.degrees, int).tobytes(), aperture.flux)
    energy = np.abs(coordinates) ** 2
    # More flux functions lower the eigenvalue and more potentials raise it, so the larger of the two is a bound.
    # They cancel in part, and each remainder has a margin of about three; half of it keeps `error` honest.
    remainder = np.maximum(basis_remainder(energy.dot(of_flux)), basis_remainder(energy.dot(of_potentials)))
    return remainder / 2 + _SUM_ERROR * np.add.reduce(energy, 1)


@lru_cache(maxsize=16)
def _within(degrees: bytes, flux: int) -> tuple[Array, Array]:
    """Over unknowns × nested bases, 1 where a basis has the unknown: for the flux functions, and for the potentials."""
    levels = (np.frombuffer(degrees, int) + 1) // 2
    within = 1.0 * (levels[:, None] <= np.arange(1, max(levels.max(), 4) + 1))
    is_flux = np.arange(levels.size)[:, None] < flux
    return within * is_flux, within * ~is_flux

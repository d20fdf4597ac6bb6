"""The whole matrix, factorised."""

import numpy as np

from ... import lapack
from ...arrays import Array


class Factorised:
    """Its solves, and if it is Hermitian its inertia. The first `aperture` unknowns are scaled to a unit diagonal."""

    def __init__(self, matrix: Array, aperture: int, hermitian: bool) -> None:
        self._scale = np.ones((len(matrix), 1))
        self._scale[:aperture, 0] = np.abs(np.diag(matrix)[:aperture]) ** -0.5
        matrix = matrix * self._scale
        matrix *= self._scale.T
        self._options = {"lower": 1} if hermitian else {}
        if not hermitian:
            (self._factor, self._pivots, _), self._solve = lapack.zgetrf(matrix), lapack.zgetrs
        elif np.iscomplexobj(matrix):
            (self._factor, self._pivots, _), self._solve = lapack.zhetrf(matrix, 1, 32 * len(matrix)), lapack.zhetrs
        else:
            (self._factor, self._pivots, _), self._solve = (
                lapack.dsytrf(matrix.T, 1, 32 * len(matrix), 1),
                lapack.dsytrs,
            )

    @property
    def negative(self) -> int:
        """Each 2 × 2 pivot has one eigenvalue of each sign."""
        return int((np.real(np.diag(self._factor))[self._pivots > 0] < 0).sum() + (self._pivots < 0).sum() // 2)

    def solve(self, columns: Array) -> Array:
        return self._scale * self._solve(self._factor, self._pivots, self._scale * columns, **self._options)[0]

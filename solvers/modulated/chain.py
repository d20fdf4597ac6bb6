"""The harmonic system of a scalar cosine, without a matrix."""

from dataclasses import replace
from typing import Any, Self

import numpy as np

from ..arrays import Array
from .system import System


class Chain(System):
    """A scalar cosine couples only neighbours, so its system is the continued fraction (21)."""

    @property
    def work(self) -> float:
        return 2e-5 * self.offsets.size

    def _entries(self, wavenumber: Array) -> tuple[Array, Any]:
        given, made = self.sides(self.decays(wavenumber), self.electric[0])
        diagonal = self.matrix[:, 0] * given - made
        return diagonal, given

    def lossy(self, loss: Array | float) -> Self:
        matrix = self.matrix.copy()
        matrix[:, 0] -= 1j * loss * self.scale
        return replace(self, matrix=matrix)

    def log_determinant(self, wavenumber: Array) -> Array:
        diagonal, given = self._entries(wavenumber)
        link = np.abs(self.matrix[:, 1]) ** 2 + 0j
        links = link * given[1:] * given[:-1] if np.ndim(given) else [link] * len(diagonal)
        before, value, logarithm = 1.0, diagonal[0], 0.0
        for n in range(1, len(diagonal)):
            before, value = value, diagonal[n] * value - links[n - 1] * before
            if n % 10 == 0:
                size = np.abs(value) + np.abs(before)
                before, value, logarithm = before / size, value / size, logarithm + np.log(size)
        return logarithm + np.log(np.abs(value)) + 1j * np.angle(value)

    def response(self, wavenumber: Array, row: Array) -> Array:
        """(28), outward from harmonic 0 on both sides."""
        diagonal, given = self._entries(wavenumber)
        given, centre = np.broadcast_to(given, diagonal.shape), self.position(0)
        ratios, below = np.ones_like(diagonal), self.matrix[:, 1]
        for side, inward, link in ((range(centre), 1, below.conj()), (range(len(diagonal) - 1, centre, -1), -1, below)):
            for n in side:
                ratios[n] = -link * given[n + inward] / diagonal[n]
                diagonal[n + inward] += link.conj() * given[n] * ratios[n]
        ratios[centre] = 1 / diagonal[centre]
        ratios[centre:] = np.cumprod(ratios[centre:], axis=0)
        ratios[centre::-1] = np.cumprod(ratios[centre::-1], axis=0)
        return ratios[None]

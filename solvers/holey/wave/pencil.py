"""The matrix (7) at given Bloch vectors, without its poles.

The sign is such that the matrix falls with frequency, and potentials are scaled by 1/k, so that it has a static limit.
Each shorted resonance that is below k or near it gets an unknown of its own, in a border whose Schur complement is
that pole. So nothing is singular on a light line or a cut-off, and the Wittrick-Williams count of the modes below k is

    negative eigenvalues - potentials.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...compilation import compiled
from .aperture import Sums
from .lines import admittances, nearest_resonances


class Ports(NamedTuple):
    """Over points × lines, the TE lines first. Of each sort, the harmonics come first, by rising resonance."""

    kinds: Array
    cutoff2: Array
    te: Array
    """The flux functions' projections on the TE lines."""
    tm: Array
    """All unknowns' projections on the TM lines."""

    def conjugate(self) -> "Ports":
        """At real Bloch vectors."""
        return self._replace(te=np.conj(self.te), tm=np.conj(self.tm)) if self.te.dtype.kind == "c" else self


class Pole(NamedTuple):
    """The fundamental TM harmonic at each point. It adds `weight`/(`cutoff2` - k²) times its projection's square."""

    cutoff2: Array
    weight: Array
    projection: Array


class Section(NamedTuple):
    """A system at some Bloch vectors, as a function of the frequency."""

    lines: Array
    ports: Ports
    left: Ports
    """With the projections' complex conjugates, continued from real Bloch vectors."""
    smooth: Callable[[Array], Sums]
    """From k² at each point, the sums over all that is not among the ports."""

    def matrices(self, k: Array, border: Array | None = None) -> tuple[Array, Array]:
        """The matrix at each point, and the resonances in its border. Pass those back for a nearby matrix."""
        k2, (kinds, cutoff2, te, tm) = k * k, self.ports
        if border is None:
            border = nearest_resonances(self.lines, kinds, cutoff2, k2)
        found, residues, detunings = admittances(self.lines, kinds, cutoff2, k2, border)
        poles = border, residues, detunings, self.lines["medium"], kinds
        return _bordered(*self._sums(k2, found), k, *poles, te, tm, self.left.te, self.left.tm), border

    def _sums(self, k2: Array, admittance: Array) -> Sums:
        """The smooth sums with the ports' terms: a TE line's is added to the curl, a TM line's taken from the mass."""
        (curl, mass), right, left = self.smooth(k2), self.ports, self.left
        return Sums(
            _with_ports(curl, left.te, right.te, admittance, 0, 1.0),
            _with_ports(mass, left.tm, right.tm, admittance, right.te.shape[1], -1.0),
        )

    def without_fundamental(self, k: Array) -> tuple[Sums, Pole]:
        """At real Bloch vectors in the lens mode's zone: the sums with no border and no scale, less that one pole.

        They are NaN where any other resonance is below k.
        """
        k2, (kinds, cutoff2, te, _) = k * k, self.ports
        among_tm = self.lines["odd"].take(kinds[:, te.shape[1] :]).argmin(axis=1)
        points, line = np.arange(k.size), among_tm + te.shape[1]
        found, weight, _ = admittances(self.lines, kinds, cutoff2, k2, line[:, None])
        return self._sums(k2, found), Pole(cutoff2[points, line], weight[:, 0], self.left.tm[points, among_tm])

    def energies(self, k: float) -> tuple[Array, Array]:
        """Positive matrices on the flux functions and on the potentials at the first point: norms to measure in."""
        k2, (kinds, cutoff2, _, _) = np.array([k**2]), self.ports
        (curl,), (mass,) = self._sums(k2, admittances(self.lines, kinds, cutoff2, -k2, np.empty((1, 0), int))[0])
        return np.real(curl), np.real(mass[len(curl) :, len(curl) :])


@compiled
def _with_ports(smooth: Array, left: Array, right: Array, admittance: Array, first: int, sign: float) -> Array:
    """smooth ± Σ y leftᵀ right at each point, with the admittances y from number `first` on."""
    points, count, size = right.shape
    total, weighted = np.empty(smooth.shape, right.dtype), np.empty((count, size), right.dtype)
    for p in range(points):
        for line in range(count):
            y = sign * admittance[p, first + line]
            for i in range(size):
                weighted[line, i] = y * left[p, line, i]
        np.dot(weighted.T, right[p], total[p])
        for i in range(size):
            for j in range(size):
                total[p, i, j] += smooth[p, i, j]
    return total


@compiled
def _bordered(
    curl: Array, mass: Array, k: Array, border: Array, residues: Array, detunings: Array, media: Array, kinds: Array,
    te: Array, tm: Array, left_te: Array, left_tm: Array,
) -> Array:  # fmt: skip
    """curl - k² mass, and round it each pole -residue/detuning as a row, a column and a diagonal of order 1."""
    flux, size, first_tm = curl.shape[1], mass.shape[1], te.shape[1]
    matrix = np.zeros((k.size, size + border.shape[1], size + border.shape[1]), mass.dtype)
    scale = np.ones(size)
    for p in range(k.size):
        for i in range(flux):
            scale[i] = k[p]
        for i in range(size):
            for j in range(size):
                matrix[p, i, j] = -scale[i] * scale[j] * mass[p, i, j]
            for j in range(flux if i < flux else 0):
                matrix[p, i, j] += curl[p, i, j]
        for place in range(border.shape[1]):
            line, own = border[p, place], size + place
            norm = abs(detunings[p, place]) + 2 * media[kinds[p, line]] * k[p] ** 2
            factor = np.sqrt(residues[p, place] / norm)
            matrix[p, own, own] = detunings[p, place] / norm
            if line < first_tm:
                for i in range(flux):
                    matrix[p, own, i], matrix[p, i, own] = factor * te[p, line, i], factor * left_te[p, line, i]
            else:
                for i in range(size):
                    matrix[p, own, i] = factor * scale[i] * tm[p, line - first_tm, i]
                    matrix[p, i, own] = factor * scale[i] * left_tm[p, line - first_tm, i]
    return matrix

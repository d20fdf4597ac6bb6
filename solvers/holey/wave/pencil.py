"""The matrix (7) at given Bloch vectors, without its poles.

The sign is such that the matrix falls with frequency, and potentials are scaled by 1/k, so that it has a static limit.
Each shorted resonance that is below k or near it gets an unknown of its own, in a border whose Schur complement is
that pole. So nothing is singular on a light line or a cut-off, and the Wittrick-Williams count of the modes below k is

    negative eigenvalues - potentials.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .aperture import Sums
from .lines import Line

_NEAR = 1.0
"""The closeness below which a resonance joins the border."""


class Ports(NamedTuple):
    """Lines of one kind, over points × lines, and the unknowns' projections on them. Those of a hole have one row."""

    line: Line
    cutoff2: Array
    odd: Array | int
    projections: Array
    left: Array
    """Their complex conjugates, continued from real Bloch vectors."""

    def admittance(self, k2: Array) -> Array:
        """Below each line's first resonance, and NaN above it."""
        s = self.cutoff2 - self.line.medium * k2[:, None]
        return (s if self.line.te else -1) * self.line.kernel(s, self.odd)


class Pole(NamedTuple):
    """The fundamental TM harmonic at each point. It adds `weight`/(`cutoff2` - k²) times its projection's square."""

    cutoff2: Array
    weight: Array
    projection: Array


@dataclass(frozen=True)
class Section:
    """A system at some Bloch vectors, as a function of the frequency. Its first ports are the gap's, TE and TM."""

    flux: int
    ports: list[Ports]
    smooth: Callable[[Array], Sums]
    """From k² at each point, the sums over all that is not among the ports."""

    def matrices(self, k: Array, border: Array | None = None) -> tuple[Array, Array]:
        """The matrix at each point, and the resonances in its border. Pass those back for a nearby matrix."""
        k2, flux, points = k**2, self.flux, np.arange(k.size)[:, None]
        standing = [ports.line.standing(ports.cutoff2, ports.odd, k2) for ports in self.ports]
        closeness = np.hstack([waves.closeness.reshape(k.size, -1) for waves in standing])
        if border is None:
            count = min(max(1, (closeness < _NEAR).sum(axis=1).max()), closeness.shape[1])
            border = np.argpartition(closeness, count - 1, axis=1)[:, :count]
        bordered = np.zeros(closeness.shape, bool)
        bordered[points, border] = True

        admittances, start = [], 0
        for waves in standing:
            stop = start + waves.detuning[0].size
            explicit = bordered[:, start:stop].reshape(waves.detuning.shape) | (waves.residue == 0)
            poles = waves.residue / np.where(explicit, np.inf, waves.detuning)
            admittances.append((waves.base - poles).sum(axis=-1) + waves.rest)
            start = stop
        curl, mass = self._sums(k2, admittances)

        size, start, each = mass.shape[-1], 0, k[:, None, None]
        matrix = np.zeros((k.size, size + border.shape[1], size + border.shape[1]), mass.dtype)
        np.negative(mass, out=matrix[:, :size, :size])
        matrix[:, :flux, :size] *= each
        matrix[:, :size, :flux] *= each
        matrix[:, :flux, :flux] += curl
        scale = np.where(np.arange(size) < flux, k[:, None], 1)
        for ports, waves in zip(self.ports, standing, strict=True):
            shape, stop = waves.detuning.shape, start + waves.detuning[0].size
            point, place = np.nonzero((border >= start) & (border < stop))
            line, wave = np.divmod(border[point, place] - start, shape[-1])
            detuning = waves.detuning[point, line, wave]
            norm = np.abs(detuning) + 2 * ports.line.medium * k2[point]
            which, count = (point if len(ports.projections) > 1 else 0, line), ports.projections.shape[-1]
            factor = np.sqrt(waves.residue[point, line, wave] / norm)[:, None] * (1 if ports.line.te else scale[point])
            matrix[point, size + place, :count] = ports.projections[which] * factor
            matrix[point, :count, size + place] = ports.left[which] * factor
            matrix[point, size + place, size + place] = detuning / norm
            start = stop
        return matrix, border

    def _sums(self, k2: Array, admittances: list[Array]) -> Sums:
        """The smooth sums with the ports' terms: a TE line's is added to the curl, a TM line's taken from the mass."""
        found = []
        for te, smooth in zip((True, False), self.smooth(k2), strict=True):
            kind = [(ports, y) for ports, y in zip(self.ports, admittances, strict=True) if ports.line.te == te]
            left = np.hstack([ports.left * (y if te else -y)[..., None] for ports, y in kind])
            right = np.hstack([ports.projections.repeat(k2.size // len(ports.projections), 0) for ports, _ in kind])
            total = left.mT @ right
            total += smooth
            found.append(total)
        return Sums(*found)

    def without_fundamental(self, k: Array) -> tuple[Sums, Pole]:
        """At real Bloch vectors in the lens mode's zone: the sums with no border and no scale, less that one pole.

        They are NaN where any other resonance is below k.
        """
        k2, gap = k**2, self.ports[1]
        fundamental = np.arange(k.size), np.where(gap.odd, np.inf, gap.cutoff2).argmin(axis=1)
        weight, rest = gap.line.first_pole(gap.cutoff2[fundamental] - k2)
        admittances = [ports.admittance(k2) for ports in self.ports]
        admittances[1][fundamental] = -rest
        return self._sums(k2, admittances), Pole(gap.cutoff2[fundamental], weight, gap.left[fundamental])

    def energies(self, k: float) -> tuple[Array, Array]:
        """Positive matrices on the flux functions and on the potentials at the first point: norms to measure in."""
        k2 = np.array([k**2])
        (curl,), (mass,) = self._sums(k2, [ports.admittance(-k2) for ports in self.ports])
        return np.real(curl), np.real(mass[self.flux :, self.flux :])

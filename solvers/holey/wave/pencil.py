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


class Pole(NamedTuple):
    """The fundamental TM harmonic at each point. It adds `weight`/(`cutoff2` - k²) times its projection's square."""

    cutoff2: Array
    weight: Array
    projection: Array
    alone: Array
    """Whether every other resonance is above k."""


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

        curl, mass = self.smooth(k2)
        size, start = mass.shape[-1], 0
        kind = np.result_type(mass, *(ports.projections for ports in self.ports))
        matrix = np.zeros((k.size, size + border.shape[1], size + border.shape[1]), kind)
        scale = np.ones((k.size, size))
        scale[:, :flux] = k[:, None]
        for ports, waves in zip(self.ports, standing, strict=True):
            shape, stop = waves.detuning.shape, start + waves.detuning[0].size
            explicit = bordered[:, start:stop].reshape(shape) | (waves.residue == 0)
            poles = waves.residue / np.where(explicit, np.inf, waves.detuning)
            admittance = (waves.base - poles).sum(axis=-1) + waves.rest
            gram = (ports.left.mT * admittance[:, None]) @ ports.projections
            curl, mass = (curl + gram, mass) if ports.line.te else (curl, mass - gram)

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
        np.multiply(mass, -scale[:, :, None] * scale[:, None], out=matrix[:, :size, :size])
        matrix[:, :flux, :flux] += curl
        return matrix, border

    def without_fundamental(self, k: Array) -> tuple[Sums, Pole]:
        """At real Bloch vectors in the lens mode's zone: the sums with no border and no scale, less that one pole."""
        k2, points, gap = k**2, np.arange(k.size), self.ports[1]
        fundamental = points, np.where(gap.odd, np.inf, gap.cutoff2).argmin(axis=1)
        (curl, mass), alone, weight = self.smooth(k2), np.ones(k.size, bool), k2
        for ports in self.ports:
            waves = ports.line.standing(ports.cutoff2, ports.odd, k2)
            detuning = np.where(waves.residue == 0, np.inf, waves.detuning)
            if ports is gap:
                weight, detuning[(*fundamental, 0)] = waves.residue[(*fundamental, 0)], np.inf
            alone &= detuning.min(axis=(1, 2)) > 0
            admittance = (waves.base - waves.residue / np.maximum(detuning, 1e-100)).sum(axis=-1) + waves.rest
            gram = (ports.left.mT * admittance[:, None]) @ ports.projections
            curl, mass = (curl + gram, mass) if ports.line.te else (curl, mass - gram)
        return Sums(curl, mass), Pole(gap.cutoff2[fundamental], weight, gap.left[fundamental], alone)

    def energies(self, k: float) -> tuple[Array, Array]:
        """Positive matrices on the flux functions and on the potentials at the first point: norms to measure in."""
        curl, mass = (sums[0] for sums in self.smooth(np.array([k**2])))
        flux = self.flux
        mass = mass[flux:, flux:]
        for ports in self.ports:
            waves = ports.line.standing(ports.cutoff2, ports.odd, np.array([-(k**2)]))
            admittance = ((waves.base - waves.residue / waves.detuning).sum(axis=-1) + waves.rest)[0]
            rows = ports.projections[0] if ports.line.te else ports.projections[0, :, flux:]
            gram = (np.conj(rows).T * admittance) @ rows
            curl, mass = (curl + gram, mass) if ports.line.te else (curl, mass - gram)
        return np.real(curl), np.real(mass)

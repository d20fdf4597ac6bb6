"""One symmetry family of a cell on a whole basis, with Ewald's split of the sum over harmonics.

The gap's kernel is ∫ θ(τ) exp(-(Γ² - k²)τ) dτ. The part past τ = t needs few harmonics and holds every pole. The part
before t has a short range, so it is a sum over a few neighbouring apertures, each with the phase of its offset.
"""

import math
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from ...arrays import Array
from ..geometry import Cell
from .aperture import Aperture, Sums
from .harmonics import Harmonics, cell_lines, interpolating_weights, lattice
from .lines import shorted_kernel
from .neighbours import find_neighbours
from .pencil import Section

LISTED_MODES = 3.5
"""A hole's modes are treated one by one up to this many times the wavenumber in its filling."""

_QUARTERS = np.array([(i, j) for i in range(5) for j in range(3)]) / 4


@dataclass(frozen=True)
class Plates:
    """A cell with its third dimension."""

    cell: Cell
    gap: float
    depth: float
    permittivity: float
    permeability: float

    @property
    def periods(self) -> Array:
        return np.array([self.cell.period_x, self.cell.period_y])

    @property
    def medium(self) -> float:
        return self.permittivity * self.permeability


class System:
    """(7) for wavenumbers up to `top`. With `family` -1, even and odd harmonics change places.

    `harmonics` asks for the plain sum up to that order instead of the split.
    """

    def __init__(
        self, plates: Plates, aperture: Aperture, family: int, top: float, tolerance: float, harmonics: int | None
    ) -> None:
        self.plates, self.aperture, self.family, self.top = plates, aperture, family, top
        # Neighbours and harmonics are left out where their Gaussians are below exp(-exponent).
        exponent, cell = min(max(6.4, -0.5 - math.log(tolerance)), 12), plates.cell
        self.cut_error = math.exp(-exponent) / 80 + getattr(aperture, "mesh_error", 0)
        """What that costs a frequency, relatively, with an outline's mesh."""
        sides = zip((cell.period_x, cell.period_y), aperture.half_widths, strict=True)
        spaces = ((1.5 if cell.glide else 2) * period - 2 * half for period, half in sides)
        reach = min(1.0, *spaces, math.sqrt(4 * exponent) / top)
        self.time = 0 if harmonics else reach**2 / (4 * exponent)
        cutoff = math.hypot(2 * exponent / reach, top)
        self._steps = 2 * math.pi / cell.period_x, 2 * math.pi / cell.period_y
        along_x, along_y = (harmonics or math.ceil(cutoff / step - 0.6) for step in self._steps)
        self._orders, self.grid_size = (along_x, along_y), (2 * along_x + 1) * (2 * along_y + 1)
        self.listed = self.grid_size if harmonics else self._count(exponent + 1.5)
        """How many harmonics are summed at each Bloch vector."""

        self._gap_waves = 8 + _waves(plates.gap, 2 * top) if harmonics else _waves(plates.gap, cutoff)
        self._hole_limit = LISTED_MODES * top * math.sqrt(plates.medium)
        te, tm = (modes.contiguous() for modes in aperture.hole_modes(self._hole_limit))
        self.hole_modes = te, tm
        self._set_up_hole()
        self.neighbours, self._weights = find_neighbours(cell, plates.gap, aperture, family, reach, exponent)
        self.near = aperture.near_sums(self.neighbours)

    def _set_up_hole(self) -> None:
        plates, length = self.plates, 2 * self.plates.depth
        waves = 8 + _waves(length, 2 * self.top * math.sqrt(plates.medium))
        gap = plates.gap, plates.cell.area, self._gap_waves, self.time
        self.lines = cell_lines(gap, (length, plates.permittivity, plates.permeability, waves))
        self._hole_sums: tuple[float, Sums] | None = None

    def at_depth(self, depth: float) -> Self:
        """The same with another depth. The gap's sums are shared."""
        moved = copy(self)
        moved.plates = replace(self.plates, depth=depth)
        moved._set_up_hole()
        return moved

    def near_weights(self, k2: float) -> Array:
        return self._weights * np.exp(k2 * self.neighbours.times)

    def hole_sums(self, k2: float) -> Sums:
        plates = self.plates

        def kernel(cutoff2: Array) -> Array:
            return shorted_kernel(cutoff2 - k2 * plates.medium, 2 * plates.depth)

        if self._hole_sums is None or self._hole_sums[0] != k2:  # a root in β asks again and again
            curl, mass = self.aperture.hole_sums(kernel, self._hole_limit)
            curl /= plates.permeability
            mass *= plates.permittivity
            self._hole_sums = k2, Sums(curl, mass)
        return self._hole_sums[1]

    def _lattice(self, q: Array, anchor: Array) -> tuple[Array, Array, Array, Array]:
        parities = int(self.plates.cell.glide), int(self.family < 0), (math.pi / self.plates.gap) ** 2
        return lattice(q, anchor, self._orders, self._steps, *parities)

    def _count(self, exponent: float) -> int:
        """The most harmonics whose Gaussians are above exp(-exponent), over Bloch vectors of every kind."""
        q = _QUARTERS * self._steps
        return max(int((self._lattice(q, q)[3] < self.top**2 + exponent / self.time).sum(axis=1).max()), 1)

    def harmonics(self, q: Array, anchor: Array) -> Harmonics:
        """At each row of `q`, those that count most at that row of `anchor`."""
        kx, ky, odd, resonances = self._lattice(np.ascontiguousarray(q), np.ascontiguousarray(anchor))
        return Harmonics(kx, ky, odd, resonances.argsort()[:, : self.listed].copy())

    @cached_property
    def _samples(self) -> list[Array]:
        """Along x and along y, Chebyshev's points that cover the harmonics."""
        extents = (step * (order + 0.6) for step, order in zip(self._steps, self._orders, strict=True))
        turns = ((extent, extent * half) for extent, half in zip(extents, self.aperture.half_widths, strict=True))
        return [extent * chebpts1(2 * int(turn / 2 + 2 * turn ** (1 / 3)) + 4) for extent, turn in turns]

    def sampled_spectra(self) -> Iterator[Array]:
        """The transforms on a Chebyshev grid that covers the harmonics, some rows at a time."""
        x, y = self._samples
        for rows in np.array_split(x, min(x.size, 1 + x.size * y.size * self.aperture.degrees.size // 1_000_000)):
            yield self.aperture.spectra(rows, y)

    def interpolated(self, samples: Array, harmonics: Harmonics) -> Array:
        """Such samples on each point's grid of harmonics, complex ones too."""
        x, y = map(interpolating_weights, self._samples, harmonics[:2])
        partial = x.reshape(-1, len(samples)) @ samples.reshape(len(samples), -1)
        return y[:, None] @ partial.reshape(*x.shape[:2], *samples.shape[1:])

    def section(self, q: Array) -> Section:
        """At one Bloch vector."""
        harmonics = self.harmonics(q[None], q[None])
        if q.dtype.kind == "c":
            samples = np.concatenate(list(self.sampled_spectra()))
            ports = left = harmonics.ports(self.interpolated(samples, harmonics), self.hole_modes)
            if samples.dtype.kind == "c":
                left = harmonics.ports(self.interpolated(np.conj(samples), harmonics), self.hole_modes)
        else:
            ports = harmonics.ports(self.aperture.spectra(harmonics.kx[0], harmonics.ky[0])[None], self.hole_modes)
            left = ports.conjugate()
        known: dict[float, Sums] = {}

        def smooth(squares: Array) -> Sums:
            if (k2 := squares.item()) not in known:
                (curl, mass), hole = self.near.at(self.near_weights(k2), q, self.neighbours.offsets), self.hole_sums(k2)
                curl += hole.curl
                mass += hole.mass
                known[k2] = Sums(curl[None], mass[None])
            return known[k2]

        return Section(self.lines, ports, left, smooth)


def _waves(length: float, wavenumber: float) -> int:
    return int(wavenumber * length / (2 * np.pi)) + 1

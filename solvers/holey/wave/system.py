"""One symmetry family of a cell on a whole basis, with Ewald's split of the sum over harmonics.

The gap's kernel is ∫ θ(τ) exp(-(Γ² - k²)τ) dτ. The part past τ = t needs few harmonics and holds every pole. The part
before t has a short range, so it is a sum over a few neighbouring apertures, each with the phase of its offset.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from ...arrays import Array
from ..gaussians import image_densities
from ..geometry import Cell
from .aperture import Aperture, Neighbours, Sums
from .lines import Line, shorted_kernel
from .pencil import Ports, Section

LISTED_MODES = 3.5
"""A hole's modes are treated one by one up to this many times the wavenumber in its filling."""

Spectra = Sequence[Array]

_gauss = cache(np.polynomial.legendre.leggauss)
_QUARTERS = np.array([(i, j) for i in range(5) for j in range(3)]) / 4


class Harmonics(NamedTuple):
    """A grid of wavenumbers for each point, and the places in points × kx × ky of those that are summed."""

    kx: Array
    ky: Array
    listed: tuple[Array, Array, Array]
    odd: Array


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
        widths, exponent = 2 * np.array(aperture.half_widths), min(max(6.4, -0.5 - np.log(tolerance)), 12)
        self.cut_error = np.exp(-exponent) / 80 + getattr(aperture, "mesh_error", 0)
        """What that costs a frequency, relatively, with an outline's mesh."""
        reach = min(1, *((1.5 if plates.cell.glide else 2) * plates.periods - widths), np.sqrt(4 * exponent) / top)
        self.time = 0 if harmonics else reach**2 / (4 * exponent)
        cutoff = np.hypot(2 * exponent / reach, top)
        orders = [harmonics] * 2 if harmonics else np.ceil(cutoff * plates.periods / (2 * np.pi) - 0.6)
        self.orders = [np.arange(-order, order + 1) for order in orders]
        self.listed = self.orders[0].size * self.orders[1].size if harmonics else self._count(exponent + 1.5)
        """How many harmonics are summed at each Bloch vector."""

        gap_waves = 8 + _waves(plates.gap, 2 * top) if harmonics else _waves(plates.gap, cutoff)
        self._gap_lines = [Line(te, plates.gap, 1 / plates.cell.area, 1, gap_waves, self.time) for te in (True, False)]
        self._hole_limit = LISTED_MODES * top * np.sqrt(plates.medium)
        self._hole_modes = aperture.hole_modes(self._hole_limit)
        self._set_up_hole()
        self._extents = [
            2 * np.pi * (s[-1] + 0.6) / period for s, period in zip(self.orders, plates.periods, strict=True)
        ]
        turns = np.array(self._extents) * widths / 2
        self._samples = [chebpts1(2 * int(turn / 2 + 2 * turn ** (1 / 3)) + 4) for turn in turns]
        self.neighbours, self._weights = self._find_neighbours(reach, exponent)
        self.near = aperture.near_sums(self.neighbours)

    def _set_up_hole(self) -> None:
        plates, length = self.plates, 2 * self.plates.depth
        waves = 8 + _waves(length, 2 * self.top * np.sqrt(plates.medium))
        kinds = zip((True, False), (1 / plates.permeability, plates.permittivity), self._hole_modes, strict=True)
        self.hole_ports = [
            Ports(Line(te, length, scale, plates.medium, waves), cutoff2[None], 0, rows[None], rows[None])
            for te, scale, (cutoff2, rows) in kinds
            if cutoff2.size
        ]
        self._hole_sums: tuple[float, Sums] | None = None

    def at_depth(self, depth: float) -> Self:
        """The same with another depth. The gap's sums are shared."""
        moved = copy(self)
        moved.plates = replace(self.plates, depth=depth)
        moved._set_up_hole()
        return moved

    def _find_neighbours(self, reach: float, exponent: float) -> tuple[Neighbours, Array]:
        plates, widths = self.plates, 2 * np.array(self.aperture.half_widths)
        spans = [range(-int(span), int(span) + 1) for span in 2 * (widths + reach) / plates.periods]
        halves = np.array([(i, j) for i in spans[0] for j in spans[1] if (i, j) >= (0, 0) and (i + j) % 2 == 0])
        halves = halves[np.argsort(np.abs(halves).sum(axis=1), kind="stable")]
        offsets, shifted = halves * plates.periods / 2, halves[:, 0] % 2 == 1
        heights = shifted * plates.gap
        spaces = np.hypot(np.hypot(*np.maximum(np.abs(offsets) - widths, 0).T), heights)
        kept = (spaces < reach) & (plates.cell.glide | ~shifted)

        # Gauss's rule in log τ, down to where the basis no longer feels the kernel's width, and in √τ below that.
        end = reach**2 / (4 * exponent)
        finest = min(widths.min() / self.aperture.degrees.max() ** 2, 10 * plates.gap) / 30
        span = max(np.log(end / finest**2), 2)
        (u, weight), (v, last) = _gauss(int(span * (0.7 + exponent / 10)) + 3), _gauss(3)
        times = end * np.concatenate([np.exp(-span * (1 + u) / 2), np.exp(-span) * ((1 + v) / 2) ** 2])
        steps = np.concatenate([weight * span / 2, 2 * last / (1 + v)]) * times
        same, opposite = image_densities(times, plates.gap)
        opposite = self.family * opposite
        weights = np.where(shifted[:, None], opposite, same) if plates.cell.glide else same + opposite
        felt = spaces[:, None] ** 2 < 8 * exponent * times
        weights = weights * steps * felt
        weights[1:] *= 2  # for -R
        return Neighbours(offsets[kept], heights[kept], times, felt[kept], reach), weights[kept]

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

    def _lattice(self, anchor: Array) -> tuple[Array, Array, Array, Array]:
        """Round the origin at each row: steps along x and y, which are odd, and the lowest resonances' k²."""
        spacing, anchor = 2 * np.pi / self.plates.periods, np.real(anchor)
        nearest = np.rint(anchor / spacing)
        s, t = self.orders[0] - nearest[:, :1], self.orders[1] - nearest[:, 1:]
        odd = ((s[:, :, None] + t[:, None]).astype(int) * self.plates.cell.glide + (self.family < 0)) & 1
        s, t = s * spacing[0], t * spacing[1]
        across = (anchor[:, :1] + s)[:, :, None] ** 2 + (anchor[:, 1:] + t)[:, None] ** 2
        return s, t, odd.reshape(len(s), -1), (across + odd * (np.pi / self.plates.gap) ** 2).reshape(len(s), -1)

    def _count(self, exponent: float) -> int:
        """The most harmonics whose Gaussians are above exp(-exponent), over Bloch vectors of every kind."""
        resonances = self._lattice(_QUARTERS * 2 * np.pi / self.plates.periods)[3]
        return max(int((resonances < self.top**2 + exponent / self.time).sum(axis=1).max()), 1)

    def harmonics(self, q: Array, anchor: Array) -> Harmonics:
        """At each row of `q`, those that count most at that row of `anchor`."""
        s, t, odd, resonances = self._lattice(anchor)
        listed = np.argsort(resonances, axis=1)[:, : self.listed]
        points = np.arange(len(q))[:, None]
        return Harmonics(q[:, :1] + s, q[:, 1:] + t, (points, *np.divmod(listed, t.shape[1])), odd[points, listed])

    def gap_ports(self, harmonics: Harmonics, spectra: Spectra, conjugates: Spectra | None) -> list[Ports]:
        """Each listed harmonic's TE and TM line, from spectra over points × kx × ky × unknowns.

        `conjugates` continues their complex conjugates from real wavenumbers, and is None for real transforms.
        """
        kx, ky, listed, odd = harmonics
        x, y = kx[listed[0], listed[1], None], ky[listed[0], listed[2], None]
        cutoff2 = x**2 + y**2
        # Either root will do, but not a change of root: the cut is turned off the axis that evanescent waves lie on.
        length = np.sqrt(cutoff2 * 1j) / np.sqrt(1j) if np.iscomplexobj(cutoff2) else np.sqrt(cutoff2)
        safe = np.where(length == 0, 1, length)
        cos, sin = np.where(length == 0, 1, x / safe), y / safe

        def polarized(parts: Spectra) -> tuple[Array, Array]:
            ex, ey, potential = (part[listed] for part in parts)
            return cos * ey - sin * ex, np.concatenate([cos * ex + sin * ey, length * potential], axis=-1)

        right = polarized(spectra)
        sides = zip(self._gap_lines, right, polarized(conjugates) if conjugates else right, strict=True)
        return [Ports(line, cutoff2[..., 0], odd, rows, left) for line, rows, left in sides]

    def sampled_spectra(self) -> Iterator[tuple[Array, Array, Array]]:
        """The transforms on a Chebyshev grid that covers the harmonics, some rows at a time."""
        x, y = (nodes * extent for nodes, extent in zip(self._samples, self._extents, strict=True))
        for rows in np.array_split(x, min(x.size, 1 + x.size * y.size * self.aperture.degrees.size // 1_000_000)):
            yield self.aperture.spectra(rows, y)

    def spectral_weights(self, kx: Array, ky: Array) -> Iterator[Array]:
        """Along x and then y: the weights that interpolate those samples, to complex wavenumbers too."""
        for wavenumber, nodes, extent in zip((kx, ky), self._samples, self._extents, strict=True):
            terms = (
                (-1.0) ** np.arange(nodes.size)
                * np.sqrt(1 - nodes**2)
                / (wavenumber[..., None] / extent - nodes + 1e-99)
            )
            yield terms / terms.sum(axis=-1, keepdims=True)

    def section(self, q: Array) -> Section:
        """At one Bloch vector."""
        kx, ky, *_ = harmonics = self.harmonics(q[None], q[None])
        if np.iscomplexobj(q):
            x, y = self.spectral_weights(kx[0], ky[0])
            samples = [np.concatenate(rows) for rows in zip(*self.sampled_spectra(), strict=True)]
            spectra = [y @ np.tensordot(x, part, 1) for part in samples]
            conjugates = [y @ np.tensordot(x, np.conj(part), 1) for part in samples if np.iscomplexobj(part)]
        else:
            spectra = self.aperture.spectra(kx[0], ky[0])
            conjugates = [np.conj(part) for part in spectra if np.iscomplexobj(part)]

        @cache
        def at(k2: float) -> Sums:
            (curl, mass), hole = self.near.at(self.near_weights(k2), q, self.neighbours.offsets), self.hole_sums(k2)
            curl += hole.curl
            mass += hole.mass
            return Sums(curl[None], mass[None])

        ports = self.gap_ports(harmonics, [part[None] for part in spectra], [part[None] for part in conjugates])
        return Section(self.aperture.flux, ports + self.hole_ports, lambda k2: at(k2.item()))


def _waves(length: float, wavenumber: float) -> int:
    return int(wavenumber * length / (2 * np.pi)) + 1

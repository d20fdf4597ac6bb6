"""One symmetry family of a cell on a whole basis, with Ewald's split of the sum over harmonics.

The gap's kernel is ∫ θ(τ) exp(-(Γ² - k²)τ) dτ. The part past τ = t needs few harmonics and holds every pole. The part
before t has a short range, so it is a sum over a few neighbouring apertures, each with the phase of its offset.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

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

        def waves(length: float, wavenumber: float) -> int:
            return int(wavenumber * length / (2 * np.pi)) + 1

        gap_waves = 8 + waves(plates.gap, 2 * top) if harmonics else waves(plates.gap, cutoff)
        area, inside, length = plates.cell.area, top * np.sqrt(plates.medium), 2 * plates.depth
        self._gap_lines = [Line(te, plates.gap, 1 / area, 1, gap_waves, self.time) for te in (True, False)]
        self._hole_limit = LISTED_MODES * inside
        self.hole_ports = [
            Ports(
                Line(te, length, scale, plates.medium, 8 + waves(length, 2 * inside)),
                cutoff2[None],
                0,
                rows[None],
                rows[None],
            )
            for te, scale, (cutoff2, rows) in zip(
                (True, False),
                (1 / plates.permeability, plates.permittivity),
                aperture.hole_modes(self._hole_limit),
                strict=True,
            )
            if cutoff2.size
        ]
        self._extents = [
            2 * np.pi * (s[-1] + 0.6) / period for s, period in zip(self.orders, plates.periods, strict=True)
        ]
        turns = np.array(self._extents) * widths / 2
        self._samples = [chebpts1(2 * int(turn / 2 + 2 * turn ** (1 / 3)) + 4) for turn in turns]
        self.neighbours, self._weights = self._find_neighbours(reach, exponent)
        self.near = aperture.near_sums(self.neighbours)
        self._hole_sums: tuple[float, Sums] | None = None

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
        weights = weights * steps * (spaces[:, None] ** 2 < 8 * exponent * times)
        weights[1:] *= 2  # for -R
        return Neighbours(offsets[kept], heights[kept], times, reach), weights[kept]

    def near_weights(self, k2: float) -> Array:
        return self._weights * np.exp(k2 * self.neighbours.times)

    def hole_sums(self, k2: float) -> Sums:
        plates = self.plates

        def kernel(cutoff2: Array) -> Array:
            return shorted_kernel(cutoff2 - k2 * plates.medium, 2 * plates.depth)

        if self._hole_sums is None or self._hole_sums[0] != k2:  # a root in β asks again and again
            curl, mass = self.aperture.hole_sums(kernel, self._hole_limit)
            self._hole_sums = k2, Sums(curl / plates.permeability, mass * plates.permittivity)
        return self._hole_sums[1]

    def harmonics(self, q: Array, anchor: Array) -> tuple[Array, Array, Array]:
        """The wavenumbers along x and y of the harmonics nearest the origin at `anchor`, and which are odd."""
        spacing = 2 * np.pi / self.plates.periods
        s, t = (self.orders[i] - np.rint(np.real(anchor[:, i : i + 1]) / spacing[i]) for i in range(2))
        odd = (s[:, :, None] + t[:, None]) * self.plates.cell.glide + (self.family < 0)
        return q[:, :1] + s * spacing[0], q[:, 1:] + t * spacing[1], odd.reshape(len(q), -1) % 2

    def gap_ports(self, kx: Array, ky: Array, odd: Array, spectra: Spectra, conjugates: Spectra | None) -> list[Ports]:
        """Each harmonic's TE and TM line, from spectra over points × kx × ky × unknowns.

        `conjugates` continues their complex conjugates from real wavenumbers, and is None for real transforms.
        """
        x, y = (part.reshape(len(kx), -1, 1) for part in np.broadcast_arrays(kx[:, :, None], ky[:, None]))
        cutoff2 = x**2 + y**2
        # Either root will do, but not a change of root: the cut is turned off the axis that evanescent waves lie on.
        length = np.sqrt(cutoff2 * 1j) / np.sqrt(1j) if np.iscomplexobj(cutoff2) else np.sqrt(cutoff2)
        safe = np.where(length == 0, 1, length)
        cos, sin = np.where(length == 0, 1, x / safe), y / safe

        def polarized(parts: Spectra) -> tuple[Array, Array]:
            ex, ey, potential = (part.reshape(len(kx), x.shape[1], -1) for part in parts)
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
        kx, ky, odd = self.harmonics(q[None], q[None])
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

        ports = self.gap_ports(kx, ky, odd, spectra, conjugates)
        return Section(self.aperture.flux, ports + self.hole_ports, lambda k2: at(k2.item()))

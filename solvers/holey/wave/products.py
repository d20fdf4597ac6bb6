"""The unknowns on a rectangular aperture: products of an order m along x and an order n along y.

With U along each side and W = U over the wavenumber, the fields (U W, 0) and (0, W U) have the curls ∓U U, and their
sum is the gradient of the potential W W. A curl stands for the field along y if m ≥ n, and else for that along x.
"""

from typing import NamedTuple, Self

import numpy as np

from ...arrays import Array
from ..geometry import Cell
from .aperture import HoleModes


class Orders(NamedTuple):
    """Of each unknown: the flux functions, and then the potentials."""

    flux: int
    m: Array
    n: Array
    degrees: Array
    classes: Array
    along_x: Array
    """For each column of `Products.spectra`, its factor's column in [U, W]."""
    along_y: Array
    signs: Array

    @classmethod
    def of(cls, m: Array, n: Array) -> Self:
        """From the flux functions'."""
        inner, w = m * n > 0, m.max() + 1
        along_x, along_y = np.concatenate([m, w + m, w + m[inner]]), np.concatenate([w + n, n, w + n[inner]])
        signs, flux = np.concatenate([-1.0 * (m < n), m >= n, inner[inner]]), m.size
        m, n = np.append(m, m[inner]), np.append(n, n[inner])
        return cls(flux, m, n, m + n, m % 2 + 2 * (n % 2), along_x, along_y, signs)


class Products:
    def __init__(self, cell: Cell, orders: Orders) -> None:
        self.half_widths, self.orders = (cell.size_x / 2, cell.size_y / 2), orders
        self.flux, self.degrees, self.classes = orders.flux, orders.degrees, orders.classes

    def side_spectra(self, kx: Array, ky: Array) -> tuple[Array, Array]:
        """[U, W] along each side: a row for each wavenumber, and two columns for each order."""
        raise NotImplementedError

    def spectra(self, kx: Array, ky: Array) -> Array:
        (x, y), orders = self.side_spectra(kx, ky), self.orders
        return (x.take(orders.along_x, axis=1) * orders.signs)[:, None] * y.take(orders.along_y, axis=1)

    def listed_modes(self, most: tuple[int, int], limit: float) -> tuple[HoleModes, HoleModes]:
        """A mode's projection is the transform at its own wavenumbers, on the functions of its symmetry."""
        (hx, hy), flux = self.half_widths, self.flux
        kx, ky = ([i * np.pi / (2 * half) for i in range(top + 1)] for top, half in zip(most, (hx, hy), strict=True))
        # Those with no TM twin come first.
        modes = sorted(
            (i * j > 0, i, j, x, y, x * x + y * y, ((1 if i * j else 0.5) / (hx * hy * (x * x + y * y))) ** 0.5)
            for i, x in enumerate(kx)
            for j, y in enumerate(ky)
            if 0 < x * x + y * y < limit**2
        )
        first, (_, _, _, x, y, cutoff2, norm) = (
            sum(not m[0] for m in modes),
            np.array(modes).reshape(-1, 7).T[..., None],
        )
        i, j, classes = np.array([(i, j, i % 2 + 2 * (j % 2)) for _, i, j, *_ in modes], int).reshape(-1, 3).T
        spectra, norm = self.spectra(np.array(kx), np.array(ky))[i, j], norm * (classes[:, None] == self.classes)
        ex, ey, potential = spectra[:, :flux], spectra[:, flux : 2 * flux], spectra[:, 2 * flux :]
        te, tm = (x * ey - y * ex) * norm[:, :flux], np.concatenate([x * ex + y * ey, cutoff2 * potential], 1) * norm
        return HoleModes(cutoff2[:, 0], te), HoleModes(cutoff2[first:, 0], tm[first:])

"""The hole's own waveguide modes as the basis, as in (5) to (7). Every mode is listed, so no sum is left over."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import jv

from ...arrays import Array
from ..circle import disc_modes
from ..geometry import Cell
from ..modal import disc_spectra, side_spectra
from .aperture import HoleModes, NearSums, Neighbours, Sums
from .circle import Harmonics, azimuthal_unknowns
from .products import Orders, Products


class _NothingLeftOver(NearSums):
    flux: int
    degrees: Array

    def hole_sums(self, kernel: Callable[[Array], Array], limit: float) -> Sums:
        return Sums(np.zeros((self.flux, self.flux)), np.zeros((self.degrees.size, self.degrees.size)))

    def near_sums(self, neighbours: Neighbours) -> NearSums:
        return self

    def whole(self, weights: Array, cosines: Array, sines: Array) -> Iterator[Sums]:
        return (self.hole_sums(np.zeros_like, 0) for _ in cosines)


class ModalRectangle(Products, _NothingLeftOver):
    """Both orders go up to `order`."""

    def __init__(self, cell: Cell, order: int) -> None:
        self._order = order
        m, n = np.indices((order + 1, order + 1)).reshape(2, -1)
        ascending = np.argsort(m + n, kind="stable")[1:]
        super().__init__(cell, Orders.of(m[ascending], n[ascending]))

    def side_spectra(self, kx: Array, ky: Array) -> tuple[Array, Array]:
        return self._side(self.half_widths[0], kx), self._side(self.half_widths[1], ky)

    def _side(self, half: float, wavenumber: Array) -> Array:
        orders = np.arange(self._order + 1)
        cosines, sines = (side_spectra(orders, 2 * half, wavenumber, sine) for sine in (False, True))
        return np.hstack([cosines, sines * 2 * half / (np.pi * np.maximum(orders, 1))])

    def hole_modes(self, limit: float) -> tuple[HoleModes, HoleModes]:
        return self.listed_modes((self._order, self._order), np.inf)


class ModalCircle(Harmonics, _NothingLeftOver):
    """Azimuthal and radial orders both go up to `order`."""

    def __init__(self, cell: Cell, order: int) -> None:
        self._order = order
        labels = sorted(((n, q) for q in range(order + 1) for n in range(order)), key=lambda nq: 2 * nq[0] + nq[1])
        self._n, q, sine = azimuthal_unknowns(labels)
        degrees = np.concatenate([2 * self._n + np.where(q, q, 2), 2 * self._n + q + 1])
        super().__init__(cell, q.size, degrees, np.tile(q, 2), np.tile(sine.astype(bool), 2))

    def radial(self, kappa: Array) -> tuple[Array, Array]:
        """A TE mode's field has a part along Γ too, from the charge on the rim."""
        across, rim, gradient = np.empty((3, kappa.size, self._order + 1, self._order))
        for q in range(self._order + 1):
            cutoff, norm = disc_modes(q, self._order, False)
            across[:, q] = disc_spectra(q, cutoff, norm, kappa) * cutoff / kappa[:, None]
            rim[:, q] = np.outer(q * jv(q, kappa) / kappa, jv(q, cutoff) / (cutoff * np.sqrt(norm)))
            gradient[:, q] = disc_spectra(q, *disc_modes(q, self._order, True), kappa) * kappa[:, None]
        listed = np.s_[:, self._q[: self.flux], self._n]
        return across[listed], np.hstack([rim[listed], gradient[listed]])

    def hole_modes(self, limit: float) -> tuple[HoleModes, HoleModes]:
        return self.listed_modes(self._order, self._order, np.inf)

"""The Floquet harmonics that are summed at each Bloch vector, and their TE and TM lines."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...compilation import compiled
from .aperture import HoleModes
from .lines import line_kinds
from .pencil import Ports

_GAP_TE, _GAP_TM, _HOLE_TE, _HOLE_TM = 0, 2, 4, 5


class Harmonics(NamedTuple):
    """A grid of wavenumbers for each point."""

    kx: Array
    ky: Array
    odd: Array
    """Over points × the flattened grid."""
    listed: Array
    """The places in that grid of those that are summed, by rising resonance."""

    def ports(self, spectra: Array, hole: tuple[HoleModes, HoleModes]) -> Ports:
        """From `Aperture.spectra` at each point. The hole's modes follow the harmonics."""
        return Ports(*_polarized(*self, spectra, *hole[0], *hole[1]))


def cell_lines(gap: tuple[float, float, int, float], hole: tuple[float, float, float, int]) -> Array:
    """The kinds that `Harmonics.ports` names: from ℓ, the cell's area, waves and t; and from ℓ, ε, μ and waves."""
    (height, area, count, time), (length, permittivity, permeability, waves) = gap, hole
    return line_kinds(
        *((te, odd, height, 1 / area, 1, count, time) for te in (True, False) for odd in (False, True)),
        (True, False, length, 1 / permeability, permittivity * permeability, waves, 0),
        (False, False, length, permittivity, permittivity * permeability, waves, 0),
    )


@compiled
def lattice(
    q: Array, anchor: Array, orders: tuple[int, int], steps: tuple[float, float], glide: int, shift: int, lift: float
) -> tuple[Array, Array, Array, Array]:
    """At each row of `q`: kx, ky and `odd` of the grid that is centred on the origin at that row of `anchor`.

    Last, the lowest resonances' k² at the anchor, which `lift` raises for an odd harmonic. `shift` swaps the parities.
    """
    wide, high = 2 * orders[0] + 1, 2 * orders[1] + 1
    kx, ky = np.empty((len(q), wide), q.dtype), np.empty((len(q), high), q.dtype)
    odd, resonances = np.empty((len(q), wide * high), np.int64), np.empty((len(q), wide * high))
    for p in range(len(q)):
        x, y = anchor[p, 0].real, anchor[p, 1].real
        left, bottom = -orders[0] - round(x / steps[0]), -orders[1] - round(y / steps[1])
        for i in range(wide):
            for j in range(high):
                s, t, place = left + i, bottom + j, i * high + j
                kx[p, i], ky[p, j] = q[p, 0] + s * steps[0], q[p, 1] + t * steps[1]
                odd[p, place] = ((s + t) * glide + shift) & 1
                resonances[p, place] = (x + s * steps[0]) ** 2 + (y + t * steps[1]) ** 2 + odd[p, place] * lift
    return kx, ky, odd, resonances


@compiled
def _polarized(
    kx: Array, ky: Array, odd: Array, listed: Array, spectra: Array,
    te_cutoff2: Array, te_rows: Array, tm_cutoff2: Array, tm_rows: Array,
) -> tuple[Array, Array, Array, Array]:  # fmt: skip
    """A harmonic's TE line takes the part of ẽ across Γ, and its TM line the part along Γ."""
    (points, count), flux, size = listed.shape, te_rows.shape[1], tm_rows.shape[1]
    first_tm, of_tm = count + te_cutoff2.size, count + tm_cutoff2.size
    kinds, cutoff2 = np.empty((points, first_tm + of_tm), np.int64), np.empty((points, first_tm + of_tm), kx.dtype)
    te, tm = np.empty((points, first_tm, flux), spectra.dtype), np.empty((points, of_tm, size), spectra.dtype)
    for p in range(points):
        for line in range(count):
            i, j = divmod(listed[p, line], ky.shape[1])
            x, y, parity = kx[p, i], ky[p, j], odd[p, listed[p, line]]
            kinds[p, line], kinds[p, first_tm + line] = _GAP_TE + parity, _GAP_TM + parity
            cutoff2[p, line] = cutoff2[p, first_tm + line] = x * x + y * y
            if isinstance(x, complex):
                # Either root will do, but not a change of root: the cut is turned off the evanescent waves' axis.
                length = np.sqrt(cutoff2[p, line] * 1j) / np.sqrt(1j)
            else:
                length = np.sqrt(cutoff2[p, line])
            cos, sin = (x / length, y / length) if length != 0 else (x + 1, y)
            for n in range(flux):
                ex, ey = spectra[p, i, j, n], spectra[p, i, j, flux + n]
                te[p, line, n], tm[p, line, n] = cos * ey - sin * ex, cos * ex + sin * ey
            for n in range(size - flux):
                tm[p, line, flux + n] = length * spectra[p, i, j, 2 * flux + n]
        for mode in range(te_cutoff2.size):
            kinds[p, count + mode], cutoff2[p, count + mode] = _HOLE_TE, te_cutoff2[mode]
            for n in range(flux):
                te[p, count + mode, n] = te_rows[mode, n]
        for mode in range(tm_cutoff2.size):
            kinds[p, first_tm + count + mode], cutoff2[p, first_tm + count + mode] = _HOLE_TM, tm_cutoff2[mode]
            for n in range(size):
                tm[p, count + mode, n] = tm_rows[mode, n]
    return kinds, cutoff2, te, tm


@compiled
def interpolating_weights(nodes: Array, wavenumbers: Array) -> Array:
    """The barycentric weights on Chebyshev's `nodes`, along a new last axis."""
    weights, own = np.empty((*wavenumbers.shape, nodes.size), wavenumbers.dtype), np.empty(nodes.size)
    for n in range(nodes.size):
        own[n] = (1 - 2 * (n % 2)) * np.sin(np.pi * (n + 0.5) / nodes.size)
    for p in range(wavenumbers.shape[0]):
        for i in range(wavenumbers.shape[1]):
            total = 0.0
            for n in range(nodes.size):
                weights[p, i, n] = own[n] / (wavenumbers[p, i] - nodes[n] + 1e-99)
                total += weights[p, i, n]
            for n in range(nodes.size):
                weights[p, i, n] /= total
    return weights

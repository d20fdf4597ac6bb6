"""Sums along one side of a rectangular hole: over the gap's harmonics, and over the hole's modes.

The functions are (1-t²)^(ν-1/2) Cₙ^ν(t), whose transform is J(n+ν, κ)/κ^ν up to a constant: ν = 7/6 for the potential
and 1/6 for the flux. Each sum is of the product of two transforms with a Gaussian exp(-κ²τ), in half widths.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .bessel import bessel_ladder, edge_spectra, hankel_ladder, leading_coefficient
from .gaussians import Times, gaussian
from .quadrature import Handover, continuum, lattice_reach, lattice_share, pairs, products


class Family(NamedTuple):
    """The functions of one parity along one side."""

    first: float
    """The lowest Bessel order, n + ν."""
    nu: float
    first_mode: float
    """κ of the lowest hole mode of this parity; the others follow every π."""


POTENTIAL = Family(7 / 6, 7 / 6, np.pi / 2)
ODD_FLUX = Family(7 / 6, 1 / 6, np.pi / 2)
EVEN_FLUX = Family(1 / 6, 1 / 6, 0.0)
FAMILIES = POTENTIAL, ODD_FLUX, EVEN_FLUX


@cache
def side_modes(family: Family, count: int) -> tuple[Array, Array]:
    """The sum over a side's modes: nodes κ, and weighted pair products of the transforms.

    At κ = κ0 + mπ, J is ±Re(envelope · exp(jκ0)), which is smooth in m.
    """
    handover = Handover(count)
    modes, far = np.arange(family.first_mode or np.pi, handover.end, np.pi), handover.far()
    envelope = hankel_ladder(family.first, count, far.kappa)
    exact = products(bessel_ladder(family.first, count, modes), np.pi * handover.exact_share(modes))
    smooth = products((envelope * np.exp(1j * family.first_mode)).real, far.weight)
    kappa = np.concatenate([modes, far.kappa])
    weighted = np.vstack([exact, smooth]) * kappa[:, None] ** (-2 * family.nu)
    if family.first_mode:
        return kappa, weighted
    at_zero = np.zeros((1, weighted.shape[1]))
    at_zero[0, 0] = np.pi / 2 * leading_coefficient(family.first) ** 2
    return np.append(0, kappa), np.vstack([at_zero, weighted])


def hole_sums(count: int, times: Array) -> Array:
    """Over families × times × pairs."""
    rules = (side_modes(family, count) for family in FAMILIES)
    return np.array([gaussian(times[:, None] * kappa**2) @ weighted for kappa, weighted in rules])


@cache
def _continua(count: int) -> tuple[Array, Array]:
    """`continuum` for the transforms of each family, by ascending κ."""
    kappa = continuum(POTENTIAL.first, count)[0]
    weighted = np.array([continuum(f.first, count)[1] * kappa[:, None] ** (-2 * f.nu) for f in FAMILIES])
    return np.sort(kappa), weighted.take(np.argsort(kappa), axis=1)


@lru_cache(maxsize=32)
def _continuum_gaussians(count: int, times: Times) -> Array:
    return gaussian(times.nodes[:, None] * _continua(count)[0] ** 2)


class Side:
    """The harmonics along one axis of the cell."""

    def __init__(self, size: float, period: float, glide: bool, count: int) -> None:
        self._glide, self._count = glide, count
        self._spacing = math.pi * size / period
        # The lattice sum must go on until it tells this rim from the nearest other one, in either plate.
        nearest = min(period - size, abs(period / 2 - size)) if glide else period - size
        finest = period / (6 * count)
        self.resolved = nearest >= finest
        self._cutoff = lattice_reach(count) / max(nearest, finest) * size / 2
        if glide and size > period / 2:
            # Overlapping apertures couple wherever the functions oscillate, not only at their rims.
            overlap = max(size - period / 2, finest)
            self._cutoff += 3 * count / math.sqrt(1 - (period / 2 / (period / 2 + overlap)) ** 2)

    def gap_sums(self, rule: Times) -> Array:
        """Over families × times × pairs. In a glide cell the times come again, with the harmonics' signs (-1)ˢ."""
        count, (beyond, weighted), (first, second, _) = self._count, _continua(self._count), pairs(self._count)
        kappa, kept = np.arange(0, self._cutoff, self._spacing), beyond.searchsorted(self._cutoff / 20)
        shares = lattice_share(np.concatenate([kappa, beyond[kept:]]) / self._cutoff)
        shares[0] /= 2
        kernel = gaussian(rule.nodes[:, None] * (kappa * kappa)) * (self._spacing * shares[: kappa.size])
        if self._glide:
            kernel = np.concatenate([kernel, kernel])
            kernel[len(kernel) // 2 :, 1::2] *= -1.0
        spectra = _from_even(count) @ edge_spectra(EVEN_FLUX.nu, count + 1, kappa).T
        spectra[1] *= kappa
        sums = kernel @ (spectra.take(first, axis=1) * spectra.take(second, axis=1)).mT
        # What the window leaves is an integral, in which the alternating signs cancel.
        left = _continuum_gaussians(count, rule)[:, kept:] * (1.0 - shares[kappa.size :])
        sums[:, : len(left)] += left @ weighted[:, kept:]
        return sums


@cache
def _from_even(count: int) -> Array:
    """Each family's transforms from the even flux's, the odd flux's over κ: J(μ-1) + J(μ+1) = 2μ J(μ)/κ."""
    same = np.eye(count, count + 1)
    potential = (same + np.eye(count, count + 1, 1)) / np.arange(7 / 3, 4 * count, 4)[:, None]
    return np.array([potential, potential, same])

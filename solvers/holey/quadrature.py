"""Rules that carry the spectral sums of an edge basis to infinity.

The terms fall only like κ^(-7/3), κ being a wavenumber times the hole's half width. So each sum is cut by a smooth
window, and what the window removes is put back as an integral: first over the true Bessel products, and, where κ
is past every order, over their slowly varying part alone. Only the first cut depends on the cell.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, expit

from ..arrays import Array
from .bessel import bessel_ladder, hankel_ladder

RESOLVED_SUM_ERROR = 1.5e-4
"""The relative error of a response from the sums of a shape's smallest basis, where those resolve the cell."""


class Nodes(NamedTuple):
    """Nodes and weights for an integral over κ."""

    kappa: Array
    weight: Array


class Handover:
    """Where, for a basis of `count` orders, exact Bessel products give way to their envelopes."""

    def __init__(self, count: int) -> None:
        self.start = 2.0 * count
        self.width = 10 + 1.6 * count
        self.end = self.start + self.width
        self.step = 1 / (2 + 0.17 * count)

    def exact_share(self, kappa: Array) -> Array:
        """The window: 1 before `start`, 0 after `end`."""
        return betainc(6, 6, np.clip((self.end - kappa) / self.width, 0, 1))

    def near(self) -> Nodes:
        """The trapezoid rule on nodes that are geometric near zero and then even, with the window in its weights."""
        step = self.step / 2  # a small hole puts the lattice's window here, in the bulk of the integral
        scale = 2 / step
        u = np.arange(-20, self.end / scale, step)
        kappa = scale * np.logaddexp(0, u)
        return Nodes(kappa, step * scale * expit(u) * self.exact_share(kappa))

    def far(self) -> Nodes:
        """The trapezoid rule on nodes that spread double-exponentially, for what the window leaves."""
        scale, stretch = 0.45 * self.width, 3.0
        u = np.arange(self.step, 6.2 + 0.03 * self.start**0.8, self.step) / stretch
        growth = np.exp(stretch * np.sinh(u))
        kappa = self.start + scale * (growth - 1)
        return Nodes(kappa, self.step * scale * growth * np.cosh(u) * (1 - self.exact_share(kappa)))


def lattice_reach(count: int) -> float:
    """The lattice sum's cut-off wavenumber times the least distance between rims."""
    return 14 + 1.2 * count


def lattice_share(ratio: Array) -> Array:
    """The window on the lattice sum, against the wavenumber over the cut-off. It is smooth through zero."""
    y = np.square(np.minimum(ratio, 1.0))
    return (1.0 - y) ** 6 * (1.0 + y * (6.0 + y * (21.0 + 56.0 * y)))  # the incomplete beta function I(1 - y; 6, 4)


@cache
def pairs(count: int) -> tuple[Array, Array, Array]:
    """The two members of each unordered pair of orders, and the table from two orders to their pair."""
    first, second = np.triu_indices(count)
    number = np.empty((count, count), int)
    number[first, second] = number[second, first] = np.arange(first.size)
    return first, second, number


def products(spectra: Array, weight: Array) -> Array:
    """Weighted products of every pair of columns: one row for each node."""
    first, second, _ = pairs(spectra.shape[-1])
    return (spectra * weight[:, None])[:, first] * spectra[:, second]


@cache
def continuum(first: float, count: int) -> tuple[Array, Array]:
    """Nodes, and weighted pair products of J, for ∫ J J f(κ) dκ from 0 to infinity with f smooth in log κ.

    Far out J J = Re(H H*)/2 + Re(H H)/2, and the second term oscillates to nothing under a smooth window.
    """
    handover = Handover(count)
    near, far = handover.near(), handover.far()
    envelope = hankel_ladder(first, count, far.kappa)
    exact = products(bessel_ladder(first, count, near.kappa), near.weight)
    smooth = products(np.real(envelope), far.weight / 2) + products(np.imag(envelope), far.weight / 2)
    return np.concatenate([near.kappa, far.kappa]), np.concatenate([exact, smooth])


def beyond_lattice(first: float, count: int, cutoff: float) -> tuple[Array, Array]:
    """The part of `continuum` that a lattice sum windowed at κ = `cutoff` leaves out."""
    kappa, weighted = continuum(first, count)
    share = 1 - lattice_share(kappa / cutoff)
    kept = share > 1e-8
    return kappa[kept], weighted[kept] * share[kept, None]

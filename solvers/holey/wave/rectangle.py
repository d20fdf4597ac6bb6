"""A rectangular aperture on the edge basis, whose U(m) is J(m + 1/6, κ)/κ^(1/6).

A Gaussian kernel separates, so each sum is a product of two integrals along a line. Sums are made as three tables
over x pairs × y pairs of orders: of U U · U U, W W · U U and U U · W W.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...compilation import compiled
from ..bessel import edge_spectra
from ..gaussians import gaussian
from ..geometry import Cell
from ..quadrature import continuum, pairs
from ..sides import EVEN_FLUX, ODD_FLUX, side_modes
from .aperture import HoleModes, NearSums, Neighbours, Sums, Vectors, coupling_cutoff, coupling_share
from .products import Orders, Products

_OF_X, _OF_Y = np.array([0, 1, 0]), np.array([0, 0, 1])
"""For each table, whether that side has U U or W W."""


class _Layout(NamedTuple):
    """The pairs of orders along a side: even with even, odd with odd, and then the mixed ones."""

    first: Array
    second: Array
    even: int
    alike: int
    number: Array
    """The pair of two orders."""
    orders: Orders


@cache
def _layout(degree: int) -> _Layout:
    first, second = np.triu_indices(degree + 1)
    kind = np.where((first + second) % 2, 2, first % 2)
    first, second = (orders[np.argsort(kind, kind="stable")] for orders in (first, second))
    number = np.empty((degree + 1, degree + 1), np.int64)
    number[first, second] = number[second, first] = np.arange(first.size)
    total, n = (orders[1:] for orders in np.tril_indices(degree + 1))
    return _Layout(first, second, int((kind == 0).sum()), int((kind < 2).sum()), number, Orders.of(total - n, n))


def _reduced_bessel(degree: int, kappa: Array) -> Array:
    """[U, W] at any real κ. W of order 0 is in no field."""
    return edge_spectra(1 / 6, degree + 2, kappa, step=1) @ _lowering(degree)


@cache
def _lowering(degree: int) -> Array:
    """W(m) = (U(m - 1) + U(m + 1)) / 2(m + 1/6), by Bessel's recurrence."""
    orders = np.arange(degree + 1)
    below, same, above = (np.eye(degree + 2, degree + 1, shift) for shift in (1, 0, -1))
    return np.hstack([same, (below + above) * (orders > 0) / (2 * orders + 1 / 3)])


@lru_cache(maxsize=32)
def _own_rule(degree: int, count: int, in_hole: bool) -> tuple[Array, Array]:
    """κ² at the even orders' nodes and then the odd ones', and the weighted products over U and W × pairs × nodes."""
    layout, nodes, blocks = _layout(degree), [], []
    for family, part in ((EVEN_FLUX, slice(layout.even)), (ODD_FLUX, slice(layout.even, layout.alike))):
        kappa, weighted = side_modes(family, count) if in_hole else continuum(family.first, count)
        first, second = layout.first[part], layout.second[part]
        of_u = weighted[:, pairs(count)[2][first // 2, second // 2]].T * (1 if in_hole else kappa ** (-1 / 3))
        blocks.append(np.zeros((2, layout.alike, kappa.size)))
        blocks[-1][:, part] = of_u, of_u * (first[:, None] > 0) / np.where(kappa, kappa, np.inf) ** 2
        nodes.append(kappa**2)
    return np.concatenate(nodes), np.dstack(blocks) / np.pi


class RectangleAperture(Products):
    """The products whose orders add up to at most `degree`."""

    def __init__(self, cell: Cell, degree: int) -> None:
        self.degree, self._layout = degree, _layout(degree)
        super().__init__(cell, self._layout.orders)
        self._hole_rules: dict[float, tuple[Array, Array, Array, Array]] = {}

    def side_spectra(self, kx: Array, ky: Array) -> tuple[Array, Array]:
        (hx, hy), w = self.half_widths, self.degree + 1
        both = _reduced_bessel(self.degree, np.concatenate([kx * hx, ky * hy]))
        x, y = both[: kx.size], both[kx.size :]
        x[:, w:] *= hx
        y[:, w:] *= hy
        return x, y

    def hole_modes(self, limit: float) -> tuple[HoleModes, HoleModes]:
        along_x, along_y = (int(2 * half * limit / np.pi) for half in self.half_widths)
        return self.listed_modes((along_x, along_y), limit)

    def expand(self, tables: Array) -> Sums:
        """Pairs that the tables lack have no sum."""
        size, orders = self.degrees.size, self.orders
        sums = Sums(np.zeros((self.flux, self.flux)), np.zeros((size, size)))
        _expand(tables, self._layout.number, orders.m, orders.n, *self.half_widths, *sums)
        return sums

    def fields(self, vectors: Vectors) -> tuple[Array, Array, Array]:
        """Over m × n × vectors: the coefficients of the curl, of ẽy and of ẽx, scaled as `expand` scales its tables."""
        (hx, hy), (flux, potential), size = self.half_widths, vectors, self.degree + 1
        m, n, count = self.orders.m, self.orders.n, flux.shape[1]
        both = np.zeros((size, size, count + potential.shape[1]))
        both[m[: self.flux], n[: self.flux], :count], both[m[self.flux :], n[self.flux :], count:] = vectors
        along_y, gradient = np.tri(size, dtype=bool)[..., None], np.arange(both.shape[2]) >= count
        ey, ex = both * (along_y | gradient), both * np.where(gradient, 1, along_y - 1)
        return both[..., :count] / np.sqrt(hx * hy), ey * np.sqrt(hx / hy), ex * np.sqrt(hy / hx)

    def hole_sums(self, kernel: Callable[[Array], Array], limit: float) -> Sums:
        if limit not in self._hole_rules:
            # The modes below the limit must be nodes of their own, not part of an integral.
            (hx, hy), degree = self.half_widths, self.degree
            x, y = (_own_rule(degree, max(degree // 2, int(limit * half / 2)) + 1, True) for half in (hx, hy))
            cutoff2 = x[0][:, None] / hx**2 + y[0] / hy**2
            self._hole_rules[limit] = np.maximum(cutoff2, limit**2), cutoff2 >= limit**2, x[1], y[1].take(_OF_Y, 0).mT
        cutoff2, unlisted, along_x, along_y = self._hole_rules[limit]
        return self.expand((along_x @ (kernel(cutoff2) * unlisted)).take(_OF_X, 0) @ along_y)

    def near_sums(self, neighbours: Neighbours) -> NearSums:
        return _NearRectangles(self, neighbours)


@compiled
def _expand(tables: Array, number: Array, m: Array, n: Array, hx: float, hy: float, curl: Array, mass: Array) -> None:
    flux = len(curl)
    for i in range(m.size):
        # The field along x enters a flux function with a minus.
        ey, ex = i >= flux or m[i] >= n[i], 1 if i >= flux else -int(m[i] < n[i])
        for j in range(i + 1):
            x, y = number[m[i], m[j]], number[n[i], n[j]]
            if max(x, y) < tables.shape[1]:
                of_y, of_x = ey * (j >= flux or m[j] >= n[j]), ex * (1 if j >= flux else -int(m[j] < n[j]))
                mass[i, j] = mass[j, i] = of_y * hx / hy * tables[1, x, y] + of_x * hy / hx * tables[2, x, y]
                if i < flux:
                    curl[i, j] = curl[j, i] = tables[0, x, y] / (hx * hy)


class _NearRectangles(NearSums):
    def __init__(self, aperture: RectangleAperture, neighbours: Neighbours) -> None:
        self._aperture, self._layout, self._neighbours = aperture, _layout(aperture.degree), neighbours
        self._near, time = neighbours.felt.nonzero()
        self._terms, known = self._near * neighbours.times.size + time, {}
        numbers = [
            [
                known.setdefault((half, abs(d), h), len(known))
                for d, h in zip(side, neighbours.heights.tolist(), strict=True)
            ]
            for half, side in zip(aperture.half_widths, neighbours.offsets.T.tolist(), strict=True)
        ]
        lines = np.concatenate([self._line(*place) for place in known], axis=1)
        x, y = np.array(numbers).take(self._near, axis=1) * neighbours.times.size + time
        self._x, self._y = lines.take(x, axis=1).take(_OF_X, axis=0), lines.take(y, axis=1).take(_OF_Y, axis=0)
        """Over tables × terms × pairs."""
        self._y[..., self._layout.alike :] *= np.sign(neighbours.offsets[self._near, 1:])  # x is never negative

    def _line(self, half: float, distance: float, height: float) -> Array:
        """∫ U U exp(-k²τ) dκ / 2π times cos kX for pairs alike and sin kX for mixed ones; then the same of W."""
        layout, degree, times = self._layout, self._aperture.degree, self._neighbours.times[:, None] / half**2
        line = np.zeros((2, times.size, layout.first.size))
        if distance == 0:
            kappa2, weighted = _own_rule(degree, degree // 2 + 1, False)
            np.matmul(gaussian(times * kappa2), weighted.mT, line[..., : layout.alike])
            return line
        # The midpoint rule is exact while the image that it adds is out of reach.
        step = 2 * np.pi * half / (distance + 2 * half + 1.3 * self._neighbours.reach)
        cutoff = coupling_cutoff(distance, height, half, degree) * half
        kappa = np.arange(step / 2, cutoff + step, step)
        spectra = _reduced_bessel(degree, kappa).T.reshape(2, degree + 1, -1)
        products = (spectra.take(layout.first, axis=1) * spectra.take(layout.second, axis=1)).mT
        kernel, phase = (
            gaussian(times * kappa**2) * (coupling_share(kappa / cutoff) * (step / np.pi)),
            kappa * (distance / half),
        )
        np.matmul(kernel * np.cos(phase), products[..., : layout.alike], line[..., : layout.alike])
        np.matmul(kernel * np.sin(phase), products[..., layout.alike :], line[..., layout.alike :])
        return line

    def whole(self, weights: Array, cosines: Array, sines: Array) -> Iterator[Sums]:
        alike, count, left = self._layout.alike, self._layout.first.size, self._x.mT
        for cosine, sine in zip(cosines, sines, strict=True):
            tables, right = np.empty((3, count, count)), np.empty((2, *self._y.shape))
            _phased(self._y, weights.take(self._terms), self._near, cosine, sine, alike, right)
            np.matmul(left[:, :alike], right[0], tables[:, :alike])
            np.matmul(left[:, alike:], right[1], tables[:, alike:])
            yield self._aperture.expand(tables)

    def projected(self, weights: Array, vectors: Vectors) -> Sums:
        """With a vector's coefficients as a matrix C over m and n, a term acts on it as X C Y."""
        x, y = (lines.take(self._layout.number, axis=2) for lines in (self._x, self._y))
        terms, size = x.shape[1:3]
        each = weights.reshape(len(weights), 1, -1)[..., self._terms] * (
            np.arange(weights.shape[1])[:, None] == self._near
        )
        found = []
        for field, along_x, along_y in zip(self._aperture.fields(vectors), x, y, strict=True):
            count = field.shape[2]
            left = along_x.reshape(-1, size) @ field.reshape(size, -1)
            right = along_y[:, None] @ field
            products = left.reshape(terms, size**2, count).mT @ right.reshape(terms, size**2, count)
            sums = (each.reshape(-1, terms) @ products.reshape(terms, -1)).reshape(*weights.shape[:2], count, count)
            # Where both lines hold a sine, their product enters cos(a + b) with a minus.
            odd_m, odd_n = (np.asarray(part.any(axis=(0, 1))) for part in (field[1::2], field[:, 1::2]))
            found.append(np.where((odd_m[:, None] != odd_m) & (odd_n[:, None] != odd_n), -sums, sums))
        return Sums(found[0], found[1] + found[2])


@compiled
def _phased(y: Array, weights: Array, near: Array, cosine: Array, sine: Array, alike: int, right: Array) -> None:
    """cos(a + b) and sin(a + b), for the x pairs that hold a cosine and for those that hold a sine."""
    for table in range(3):
        for term in range(weights.size):
            c, s = weights[term] * cosine[near[term]], weights[term] * sine[near[term]]
            for pair in range(y.shape[2]):
                right[0, table, term, pair] = y[table, term, pair] * (c if pair < alike else s)
                right[1, table, term, pair] = y[table, term, pair] * (s if pair < alike else -c)

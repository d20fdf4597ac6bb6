"""A rectangular aperture on the edge basis.

With U(m) = J(m + 1/6, κ)/κ^(1/6) and W = U/κ along each side, the fields (U W, 0) and (0, W U) have the curls ∓U U,
and their sum is the gradient of the potential W W. A Gaussian kernel separates, so each sum is a product of two
integrals along a line.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..bessel import edge_spectra
from ..gaussians import gaussian
from ..geometry import Cell
from ..quadrature import continuum, pairs
from ..sides import EVEN_FLUX, ODD_FLUX, side_modes
from .aperture import HoleModes, NearSums, Neighbours, Sums, Vectors, coupling_cutoff, coupling_share


class Products:
    """The unknowns that are products of an order m along x and an order n along y."""

    def __init__(self, cell: Cell, m: Array, n: Array) -> None:
        self.half_widths = cell.size_x / 2, cell.size_y / 2
        self._m, self._n, self._inner = m, n, np.flatnonzero(m * n)
        self.flux = m.size
        self.degrees, self.classes = (np.concatenate([v, v[self._inner]]) for v in (m + n, m % 2 + 2 * (n % 2)))
        self._along_y = m >= n  # which of the two fields stands for this curl

    def side_spectra(self, half: float, wavenumber: Array) -> tuple[Array, Array]:
        """U, and U over the wavenumber: a column for each order."""
        raise NotImplementedError

    def spectra(self, kx: Array, ky: Array) -> Array:
        (ux, wx), (uy, wy) = map(self.side_spectra, self.half_widths, (kx, ky))
        m, n, inner = self._m, self._n, self._inner
        return np.ascontiguousarray(np.dstack([
            (ux[:, None, m] * np.where(self._along_y, 0, -1)) * wy[:, n],
            (wx[:, None, m] * self._along_y) * uy[:, n],
            wx[:, None, m[inner]] * wy[:, n[inner]],
        ]))

    def listed_modes(self, most: tuple[int, int], limit: float) -> tuple[HoleModes, HoleModes]:
        """A mode's projection is the transform at its own wavenumbers, on the functions of its symmetry."""
        kx, ky = (np.arange(top + 1) * np.pi / (2 * half) for top, half in zip(most, self.half_widths, strict=True))
        cutoff2 = kx[:, None] ** 2 + ky**2
        i, j = np.nonzero((cutoff2 > 0) & (cutoff2 < limit**2))
        ex, ey, potential = np.split(self.spectra(kx, ky)[i, j], [self.flux, 2 * self.flux], axis=1)
        x, y, cutoff2 = kx[i, None], ky[j, None], cutoff2[i, j]
        norm = np.sqrt(np.where(i * j, 1, 0.5) / (np.prod(self.half_widths) * cutoff2))[:, None]
        norm = norm * ((i % 2 + 2 * (j % 2))[:, None] == self.classes)
        te = (x * ey - y * ex) * norm[:, : self.flux]
        tm = np.hstack([x * ex + y * ey, cutoff2[:, None] * potential]) * norm
        return HoleModes(cutoff2, te), HoleModes(cutoff2[i * j > 0], tm[i * j > 0])


class _Layout(NamedTuple):
    """The pairs of orders along a side: even with even, odd with odd, and then the mixed ones."""

    first: Array
    second: Array
    even: int
    alike: int
    number: Array
    """The pair of two orders."""
    m: Array
    n: Array
    order: Array
    """Where each pair of products lies in the table of x pairs by y pairs."""


@cache
def _layout(degree: int) -> _Layout:
    first, second = np.triu_indices(degree + 1)
    kind = np.where((first + second) % 2, 2, first % 2)
    first, second = (orders[np.argsort(kind, kind="stable")] for orders in (first, second))
    number = np.empty((degree + 1, degree + 1), np.int64)
    number[first, second] = number[second, first] = np.arange(first.size)
    total, n = (orders[1:] for orders in np.tril_indices(degree + 1))
    order = number[np.ix_(total - n, total - n)] * first.size + number[np.ix_(n, n)]
    return _Layout(first, second, int((kind == 0).sum()), int((kind < 2).sum()), number, total - n, n, order)


def _reduced_bessel(degree: int, kappa: Array) -> tuple[Array, Array]:
    """U and W at any real κ. W of order 0 is in no field."""
    u = edge_spectra(1 / 6, degree + 2, kappa, step=1)
    return u[:, :-1], u @ _lowering(degree)


@cache
def _lowering(degree: int) -> Array:
    """W(m) = (U(m - 1) + U(m + 1)) / 2(m + 1/6), by Bessel's recurrence."""
    orders = np.arange(degree + 1)
    return (
        (np.eye(degree + 2, degree + 1, 1) + np.eye(degree + 2, degree + 1, -1)) * (orders > 0) / (2 * orders + 1 / 3)
    )


@lru_cache(maxsize=32)
def _own_rules(degree: int, count: int, in_hole: bool) -> list[tuple[Array, Array]]:
    """For even and for odd orders: nodes κ, and the weighted pair products of U and of W, stacked."""
    layout, rules = _layout(degree), []
    for family, part in ((EVEN_FLUX, slice(layout.even)), (ODD_FLUX, slice(layout.even, layout.alike))):
        kappa, weighted = side_modes(family, count) if in_hole else continuum(family.first, count)
        first, second = layout.first[part], layout.second[part]
        of_u = weighted[:, pairs(count)[2][first // 2, second // 2]]
        if not in_hole:
            of_u = of_u * kappa[:, None] ** (-1 / 3)
        of_w = of_u * (first > 0) / np.where(kappa, kappa, np.inf)[:, None] ** 2
        rules.append((kappa, np.stack([of_u, of_w]) / np.pi))
    return rules


class RectangleAperture(Products):
    """The products whose orders add up to at most `degree`."""

    def __init__(self, cell: Cell, degree: int) -> None:
        self.degree, self._layout = degree, _layout(degree)
        super().__init__(cell, self._layout.m, self._layout.n)

    def side_spectra(self, half: float, wavenumber: Array) -> tuple[Array, Array]:
        u, w = _reduced_bessel(self.degree, wavenumber * half)
        return u, w * half

    def hole_modes(self, limit: float) -> tuple[HoleModes, HoleModes]:
        along_x, along_y = (int(2 * half * limit / np.pi) for half in self.half_widths)
        return self.listed_modes((along_x, along_y), limit)

    def expand(self, tables: Array) -> Sums:
        """From the tables of U U · U U, W W · U U and U U · W W."""
        hx, hy = self.half_widths
        flux, inner, along_y = self.flux, self._inner, self._along_y
        curl, of_y, of_x = (table.take(self._layout.order) for table in tables)
        curl /= hx * hy
        of_y *= hx / hy
        of_x *= hy / hx
        mass = np.empty((self.degrees.size, self.degrees.size))
        np.multiply(np.where(along_y[:, None], of_y, of_x), along_y[:, None] == along_y, out=mass[:flux, :flux])
        of_y, of_x = of_y[inner], of_x[inner]
        mass[flux:, :flux] = np.where(along_y, of_y, -of_x)
        mass[:flux, flux:] = mass[flux:, :flux].T
        mass[flux:, flux:] = (of_x + of_y).take(inner, axis=1)
        return Sums(curl, mass)

    def fields(self, vectors: Vectors) -> tuple[Array, Array, Array]:
        """Over vectors × m × n: the coefficients of the curl, of ẽy and of ẽx, scaled as `expand` scales its tables."""
        (hx, hy), (flux, potential), size = self.half_widths, vectors, self.degree + 1
        curl, gradient = np.zeros((flux.shape[1], size, size)), np.zeros((potential.shape[1], size, size))
        curl[:, self._m, self._n] = flux.T
        gradient[:, self._m[self._inner], self._n[self._inner]] = potential.T
        ey, ex = np.concatenate([np.tril(curl), gradient]), np.concatenate([-np.triu(curl, 1), gradient])
        return curl / np.sqrt(hx * hy), ey * np.sqrt(hx / hy), ex * np.sqrt(hy / hx)

    def hole_sums(self, kernel: Callable[[Array], Array], limit: float) -> Sums:
        layout, (hx, hy) = self._layout, self.half_widths
        # The modes below the limit must be nodes of their own, not part of an integral.
        x, y = (_own_rules(self.degree, max(self.degree // 2, int(limit * h / 2)) + 1, True) for h in (hx, hy))
        parts = slice(layout.even), slice(layout.even, layout.alike)
        tables = np.zeros((3, layout.first.size, layout.first.size))
        for (kappa_x, along_x), rows in zip(x, parts, strict=True):
            for (kappa_y, along_y), columns in zip(y, parts, strict=True):
                cutoff2 = (kappa_x[:, None] / hx) ** 2 + (kappa_y / hy) ** 2
                values = kernel(np.maximum(cutoff2, limit**2)) * (cutoff2 >= limit**2)
                tables[:, rows, columns] = (along_x.mT @ values)[[0, 1, 0]] @ along_y[[0, 0, 1]]
        return self.expand(tables)

    def near_sums(self, neighbours: Neighbours) -> NearSums:
        return _NearRectangles(self, neighbours)


class _NearRectangles(NearSums):
    def __init__(self, aperture: RectangleAperture, neighbours: Neighbours) -> None:
        self._aperture, self._layout, self._neighbours = aperture, _layout(aperture.degree), neighbours
        self._terms, line, sides = np.nonzero(neighbours.felt), cache(self._line), []
        for half, distances in zip(aperture.half_widths, neighbours.offsets.T, strict=True):
            lines = np.stack([line(half, abs(d), h) for d, h in zip(distances, neighbours.heights, strict=True)], 1)
            lines[..., self._layout.alike :] *= np.sign(distances)[:, None, None]
            sides.append(lines[:, neighbours.felt])
        # In the order of the tables of `expand`.
        self._x, self._y = sides[0][[0, 1, 0]], sides[1][[0, 0, 1]]

    def _line(self, half: float, distance: float, height: float) -> Array:
        """∫ U U exp(-k²τ) dκ / 2π times cos kX for pairs alike and sin kX for mixed ones; then the same of W."""
        layout, degree, times = self._layout, self._aperture.degree, self._neighbours.times[:, None] / half**2
        if distance == 0:
            rules = _own_rules(degree, degree // 2 + 1, False)
            mixed = np.zeros((2, times.size, layout.first.size - layout.alike))
            return np.concatenate(
                [*(gaussian(times * kappa**2) @ weighted for kappa, weighted in rules), mixed], axis=2
            )
        # The midpoint rule is exact while the image that it adds is out of reach.
        step = 2 * np.pi * half / (distance + 2 * half + 1.3 * self._neighbours.reach)
        cutoff = coupling_cutoff(distance, height, half, degree) * half
        kappa = np.arange(step / 2, cutoff + step, step)
        spectra = np.stack(_reduced_bessel(degree, kappa))
        products = spectra[..., layout.first] * spectra[..., layout.second]
        products[..., : layout.alike] *= np.cos(kappa * distance / half)[:, None]
        products[..., layout.alike :] *= np.sin(kappa * distance / half)[:, None]
        return (gaussian(times * kappa**2) * coupling_share(kappa / cutoff) * step / np.pi) @ products

    def whole(self, weights: Array, cosines: Array, sines: Array) -> Iterator[Sums]:
        alike, count = self._layout.alike, self._layout.first.size
        (near, time), left, right = self._terms, self._x.mT, self._y
        y_alike = np.arange(count) < alike
        for cosine, sine in zip(cosines, sines, strict=True):
            c, s = ((factor[near] * weights[near, time])[:, None] for factor in (cosine, sine))
            tables = np.empty((3, count, count))
            # cos(a + b) and sin(a + b), split by which of the two lines holds a sine.
            np.matmul(left[:, :alike], right * np.where(y_alike, c, s), out=tables[:, :alike])
            np.matmul(left[:, alike:], right * np.where(y_alike, s, -c), out=tables[:, alike:])
            yield self._aperture.expand(tables)

    def projected(self, weights: Array, vectors: Vectors) -> Sums:
        """With a vector's coefficients as a matrix C over m and n, a term acts on it as X C Y."""
        (near, time), x, y = self._terms, *(lines[..., self._layout.number] for lines in (self._x, self._y))
        odd = np.arange(x.shape[-1]) % 2
        found = []
        for field, along_x, along_y in zip(self._aperture.fields(vectors), x, y, strict=True):
            count, size = field.shape[:2]
            left, right = along_x[:, None] @ field, field.reshape(-1, size) @ along_y
            terms = left.reshape(-1, count, size**2) @ right.reshape(-1, count, size**2).mT
            # Where both lines hold a sine, their product enters cos(a + b) with a minus.
            odd_m, odd_n = (np.abs(field).sum(axis=axis) @ odd > 0 for axis in (2, 1))
            terms *= np.where((odd_m[:, None] != odd_m) & (odd_n[:, None] != odd_n), -1, 1)
            each = weights[:, None, near, time] * (np.arange(weights.shape[1])[:, None] == near)
            found.append((each @ terms.reshape(near.size, -1)).reshape(*weights.shape[:2], count, count))
        return Sums(found[0], found[1] + found[2])

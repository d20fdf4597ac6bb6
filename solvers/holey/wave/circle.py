"""A circular aperture on the edge basis.

Every function is r(ℓ) = J(ℓ + 2/3, κ)/κ^(5/3) times an angular factor Re(c exp(jqφ)), with c = 1 or -j. A flux function
has that across Γ, and the factor of -jc along Γ; ℓ - q is even. A potential has ℓ - q odd. So every sum is a table
over d = q ± q' and the pairs of ℓ, and a neighbour at R enters through J(d, ΓR).
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..bessel import bessel_ladder, edge_spectra, hankel_ladder, whole_orders
from ..circle import disc_modes, mode_rule
from ..gaussians import gaussian
from ..geometry import Cell
from ..quadrature import Handover, pairs, products
from .aperture import HoleModes, NearSums, Neighbours, Sums, coupling_cutoff, coupling_share

_FIRST = 5 / 3
_PANEL = np.polynomial.legendre.leggauss(32)


class Harmonics:
    """The unknowns that are a radial function times cos qφ or sin qφ."""

    def __init__(self, cell: Cell, flux: int, degrees: Array, q: Array, sine: Array) -> None:
        self._radius = cell.size_x / 2
        self.half_widths = self._radius, self._radius
        self.flux, self.degrees, self._q = flux, degrees, q
        is_flux = np.arange(q.size) < flux
        self._across = np.where(sine, -1j, 1)[:flux]
        self._along = np.where(sine, -1j, 1) * np.where(is_flux, -1j * (q > 0), 1)
        # A potential's curl-free field has the mirror symmetry of the flux with the other angular factor.
        odd_in_y = sine == is_flux
        self.classes = (q + odd_in_y) % 2 + 2 * odd_in_y

    def radial(self, kappa: Array) -> tuple[Array, Array]:
        """The radial factors across Γ of the flux functions, and along Γ of all: a row for each κ."""
        raise NotImplementedError

    def spectra(self, kx: Array, ky: Array) -> Array:
        vector = kx[:, None] + 1j * ky
        vector = np.where(np.abs(vector) < 1e-9, 1e-9, vector)
        length = np.abs(vector)
        lengths, which = np.unique(length, return_inverse=True)
        across, along = (factor[which] for factor in self.radial(lengths * self._radius))
        turns = np.exp(1j * np.angle(vector)[..., None] * np.arange(self._q.max() + 1))
        table = np.concatenate([np.real(turns), np.imag(turns), -np.real(turns), 0 * length[..., None]], axis=-1)
        for factor, c in ((across, self._across), (along, self._along)):
            column = np.select([c == 1, c == -1j, c == -1], [0, 1, 2], 3) * turns.shape[-1] + self._q[: c.size]
            factor *= table[..., np.minimum(column, table.shape[-1] - 1)]
        cos, sin, flux = np.real(turns[..., 1:2]), np.imag(turns[..., 1:2]), along[..., : self.flux]
        parts = cos * flux - sin * across, sin * flux + cos * across, along[..., self.flux :] / length[..., None]
        return np.ascontiguousarray(np.dstack(parts))

    def listed_modes(self, highest_q: int, number: int, limit: float) -> tuple[HoleModes, HoleModes]:
        """A mode's projection is the radial factor at its cut-off, on the functions with its angular factor."""
        found = []
        for electric, factors in ((False, self._across), (True, self._along)):
            modes = [
                (q, c, cutoff, norm)
                for q in range(highest_q + 1)
                for cutoff, norm in zip(*disc_modes(q, number, electric), strict=True)
                for c in (1, 1j)[: 1 + (q > 0)]
                if cutoff < limit * self._radius
            ]
            table = np.array(modes, complex).reshape(-1, 4)
            q, cutoff, norm = np.real(table[:, [0, 2, 3]]).T
            alike = np.real(table[:, 1:2] * factors) * (q[:, None] == self._q[: factors.size])
            weight = np.sqrt(np.where(q, 1, 2) / (4 * np.pi * norm)) / self._radius
            found.append(
                HoleModes((cutoff / self._radius) ** 2, self.radial(cutoff)[electric] * alike * weight[:, None])
            )
        return found[0], found[1]


def azimuthal_unknowns(labels: list[tuple[int, int]]) -> Array:
    """Rows of labels, q and whether the factor is a sine, from pairs of a label and q."""
    return np.array([(label, q, sine) for label, q in labels for sine in range(1 + (q > 0))]).T


class _Terms(NamedTuple):
    """A block of a matrix as signed entries of a table [d, pair, real or imaginary part]."""

    places: list[Array]
    signs: list[Array]

    def __call__(self, table: Array) -> Array:
        flat = table.view(float).ravel()
        return flat.take(self.places[0]) * self.signs[0] + flat.take(self.places[1]) * self.signs[1]


_TERMS: dict[int, tuple[_Terms, _Terms, _Terms, _Terms]] = {}


@lru_cache(maxsize=8)
def _own_rule(degree: int) -> tuple[Array, Array]:
    """Nodes, and weighted pair products of r, for ∫ r r f(κ) κ dκ; see `quadrature.continuum`."""
    handover = Handover(degree // 2 + 1)
    near, far = handover.near(), handover.far()
    envelope = hankel_ladder(_FIRST, degree, far.kappa, step=1)
    exact = products(bessel_ladder(_FIRST, degree, near.kappa, step=1), near.weight)
    smooth = products(np.real(envelope), far.weight / 2) + products(np.imag(envelope), far.weight / 2)
    kappa = np.concatenate([near.kappa, far.kappa])
    return kappa, np.vstack([exact, smooth]) * kappa[:, None] ** (1 - 2 * _FIRST)


@lru_cache(maxsize=16)
def _mode_rules(degree: int, count: int, electric: bool) -> tuple[Array, Array]:
    rules = [mode_rule(q, electric, Handover(count), (_FIRST, degree, 1)) for q in range(degree + 1)]
    kappa, bessel = (np.array(column) for column in zip(*rules, strict=True))
    return kappa, bessel * kappa[..., None] ** -_FIRST


class CircleAperture(Harmonics):
    """The functions with ℓ up to `degree`."""

    def __init__(self, cell: Cell, degree: int) -> None:
        flux, potential = (
            azimuthal_unknowns([(ell, q) for ell in range(1, degree + 1) for q in range(ell - drop, -1, -2)])
            for drop in (0, 1)
        )
        ell, q, sine = np.hstack([flux, potential])
        super().__init__(cell, flux.shape[1], ell, q, sine.astype(bool))
        self.degree = degree

    def radial(self, kappa: Array) -> tuple[Array, Array]:
        r = edge_spectra(_FIRST, self.degree, kappa, step=1)
        across = r[:, self.degrees[: self.flux] - 1]
        return across, np.hstack([across, (r * kappa[:, None])[:, self.degrees[self.flux :] - 1]])

    def hole_modes(self, limit: float) -> tuple[HoleModes, HoleModes]:
        top = limit * self._radius
        return self.listed_modes(int(top), int(top / np.pi) + 1, limit)

    def hole_sums(self, kernel: Callable[[Array], Array], limit: float) -> Sums:
        a, flux, q, order = self._radius, self.flux, self._q, self.degrees - 1
        # The modes below the limit must be nodes of their own, not part of an integral.
        count = max(self.degree // 2, int(limit * a / 2)) + 1

        def summed(electric: bool, powers: list[int]) -> Array:
            kappa, r = _mode_rules(self.degree, count, electric)
            values = kernel(np.maximum(kappa / a, limit) ** 2) * (kappa >= limit * a) / (4 * np.pi * a**2)
            values[0] *= 2
            return np.array([(r.mT * (values * kappa**power)[:, None]) @ r for power in powers])

        te, tm = summed(False, [0, 2]), summed(True, [0, 1, 2])
        curl, mass = np.zeros((flux, flux)), np.zeros((q.size, q.size))
        i, j = np.nonzero(q[:, None] == q)
        power = (i >= flux).astype(int) + (j >= flux)
        mass[i, j] = tm[power, q[i], order[i], order[j]] * np.real(self._along[i] * np.conj(self._along[j]))
        i, j = i[power == 0], j[power == 0]
        of_te = te[:, q[i], order[i], order[j]] * (self._across[i] == self._across[j])
        mass[i, j] += of_te[0]
        curl[i, j] = of_te[1] / a**2
        return Sums(curl, mass)

    def _terms(self, rows: slice, columns: slice, *factors: Array) -> _Terms:
        """Re(c e^jqφ) Re(c' e^jq'φ) = Re(c c' e^j(q+q')φ)/2 + Re(c c'* e^j(q-q')φ)/2, summed over `factors`."""
        q, other, order = self._q[rows, None], self._q[columns], self.degrees - 1
        pair, pair_count = pairs(self.degree)[2][np.ix_(order[rows], order[columns])], len(pairs(self.degree)[0])
        total = sum(c[rows, None] * c[columns] for c in factors)
        difference = sum(c[rows, None] * np.conj(c[columns]) for c in factors)
        terms = [(q + other, total), (np.abs(q - other), np.where(q < other, np.conj(difference), difference))]
        return _Terms(
            [2 * (d * pair_count + pair) + (np.imag(c) != 0) for d, c in terms],
            [((np.real(c) - np.imag(c)) / 2).astype(np.float32) for _, c in terms],
        )

    def expand(self, tables: Array) -> Sums:
        """From the tables of r r times 1, κ and κ²."""
        flux, potential = slice(self.flux), slice(self.flux, None)
        if self.degree not in _TERMS:
            _TERMS[self.degree] = (
                self._terms(flux, flux, self._across),
                self._terms(flux, flux, self._across, self._along),
                self._terms(potential, flux, self._along),
                self._terms(potential, potential, self._along),
            )
        curl, of_flux, mixed, of_potential = _TERMS[self.degree]
        between = mixed(tables[1])
        mass = np.block([[of_flux(tables[0]), between.T], [between, of_potential(tables[2])]])
        return Sums(curl(tables[2]) / self._radius**2, mass)

    def near_sums(self, neighbours: Neighbours) -> NearSums:
        return _NearCircles(self, neighbours)


class _NearCircles(NearSums):
    def __init__(self, aperture: CircleAperture, neighbours: Neighbours) -> None:
        self._aperture, self._neighbours, self._radius = aperture, neighbours, aperture.half_widths[0]
        (x, y), self._d = neighbours.offsets.T, np.arange(2 * aperture.degree + 1)
        self._places = list(zip(np.hypot(x, y).tolist(), neighbours.heights.tolist(), strict=True))
        self._rings = {place: self._ring(*place) for place in dict.fromkeys(self._places)}
        # ∮ exp(jdφ + jΓ·R) dφ = 2π jᵈ J(d, ΓR) exp(jd φR), whose cosine part has even d and sine part odd.
        self._turns = np.exp(1j * np.outer(np.arctan2(y, x), self._d)) * (-1.0) ** (self._d // 2)
        self._turns /= 2 * np.pi * self._radius**2

    def _ring(self, distance: float, height: float) -> tuple[Array, Array, Array]:
        """For the integral over κ at one distance: the nodes, J(d, ΓR) for each d, and weighted pair products."""
        a, degree = self._radius, self._aperture.degree
        if distance == 0:
            kappa, weighted = _own_rule(degree)
            return kappa, np.ones((1, kappa.size)), weighted
        cutoff = coupling_cutoff(distance, height, a, degree) * a
        panels = int(cutoff * (distance + 2 * a + self._neighbours.reach / 2) / a / 85) + 1
        kappa = (np.arange(panels)[:, None] + (1 + _PANEL[0]) / 2).ravel() * cutoff / panels
        weight = np.tile(_PANEL[1], panels) * cutoff / (2 * panels) * coupling_share(kappa / cutoff)
        weighted = products(edge_spectra(_FIRST, degree, kappa, step=1), weight * kappa)
        return kappa, whole_orders(self._d.size, kappa * distance / a), weighted

    def whole(self, weights: Array, cosines: Array, sines: Array) -> Iterator[Sums]:
        radial = {}
        for place, row in dict(zip(self._places, weights, strict=True)).items():
            kappa, bessel, weighted = self._rings[place]
            kernel = row @ gaussian(np.outer(self._neighbours.times, (kappa / self._radius) ** 2))
            radial[place] = (bessel * (kernel * kappa ** np.arange(3)[:, None])[:, None]) @ weighted
        for cosine, sine in zip(cosines, sines, strict=True):
            factors = self._turns * np.where(self._d % 2, sine[:, None], cosine[:, None])
            tables = np.zeros((3, self._d.size, len(pairs(self._aperture.degree)[0])), complex)
            for place, table in radial.items():
                factor = factors[[other == place for other in self._places]].sum(axis=0)[: table.shape[1], None]
                if factor.any():
                    tables[:, : factor.size] += table * factor
            yield self._aperture.expand(tables)

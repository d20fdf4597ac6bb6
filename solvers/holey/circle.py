"""The static systems of a circular hole on the edge basis.

The basis is ρ^q (1-ρ²)^λ Pₙ^(q,λ)(1-2ρ²) cos(qφ), or sin, whose transform is J(q+2n+λ+1, κ)/κ^(λ+1) times the same
angular factor. The potential has λ = 2/3 and even q; the flux has λ = -1/3 and odd q. Both need only the orders
5/3 + 2j, with j = n + q//2, and the flux's extra κ² turns its kernel c/Γ into the potential's. So with lengths in
radii one set of sums, T[d, j, j'] = Σ' c cos(dφ) J J κ^(-7/3), serves all three problems.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import jn_zeros, jnp_zeros, jv

from ..arrays import Array
from .bessel import bessel_ladder, edge_spectra, hankel_ladder, leading_coefficient
from .geometry import Cell
from .quadrature import RESOLVED_SUM_ERROR, Handover, beyond_lattice, lattice_reach, lattice_share, pairs, products
from .system import Problem, System, depth_factor, gap_factor

FIRST = 5 / 3
POWER = -7 / 3


class Rings(NamedTuple):
    """The reciprocal lattice, grouped by length and glide parity, in ascending length."""

    length: Array
    """Γ √A."""
    parity: Array
    cosines: Array
    """Σ cos(dφ) over each ring, one row for each d = 0, 2, 4, ...; on a square lattice d = 0, 4, 8, ..."""


@lru_cache(maxsize=16)
def _rings(aspect: float, reach: float, count: int) -> Rings:
    step_x, step_y = 2 * np.pi / np.sqrt(aspect), 2 * np.pi * np.sqrt(aspect)
    s, t = np.indices((int(reach / step_x) + 1, int(reach / step_y) + 1)).reshape(2, -1)[:, 1:]
    squared = s**2 + (aspect * t) ** 2
    inside = squared * step_x**2 < reach**2
    s, t, squared = s[inside], t[inside], squared[inside]
    keys, ring = np.unique(squared + 1j * ((s + t) % 2), return_inverse=True)
    copies, angle = 2.0 ** ((s > 0).astype(int) + (t > 0)), np.arctan2(aspect * t, s)
    turns = range(0, 4 * count, 4 if aspect == 1 else 2)
    cosines = np.array([np.bincount(ring, copies * np.cos(d * angle), keys.size) for d in turns])
    return Rings(step_x * np.sqrt(np.real(keys)), 1 - 2 * np.imag(keys), cosines)


class Unknowns(NamedTuple):
    """A problem's basis, by ascending j, and where its matrix entries lie in the tables of sums."""

    azimuthal: tuple[int, ...]
    nested_sizes: Array
    difference: Array
    total: Array
    hole: Array
    same_q: Array


@cache
def _unknowns(electric: bool, square_lattice: bool, count: int) -> Unknowns:
    step = 4 if square_lattice else 2
    azimuthal = tuple(range(0, 2 * count, step) if electric else range(1, 2 * count, 2))
    j, family = np.nonzero(np.arange(count)[:, None] >= np.array(azimuthal) // 2)
    q = np.array(azimuthal)[family]
    pair, pair_count = pairs(count)[2][np.ix_(j, j)], count * (count + 1) // 2

    def entry(d: Array) -> Array:
        # Sums that the lattice's symmetry cancels point at a zero appended to the table.
        return np.where(d % step == 0, d // step * pair_count + pair, -1)

    return Unknowns(
        azimuthal=azimuthal,
        nested_sizes=np.cumsum(np.bincount(j)),
        difference=entry(np.abs(q[:, None] - q)),
        total=entry(q[:, None] + q),
        hole=(family[:, None] * count + j[:, None]) * count + j,
        same_q=(q[:, None] == q) * np.where(q == 0, 2.0, 1.0),
    )


@cache
def disc_modes(q: int, number: int, electric: bool) -> tuple[Array, Array]:
    """The first cut-offs of the unit disc's Dirichlet or Neumann modes J(q, κρ), and each ∫ J² ρ dρ."""
    if electric:
        cutoff = jn_zeros(q, number)
        return cutoff, jv(q + 1, cutoff) ** 2 / 2
    cutoff = jnp_zeros(q, number)
    return cutoff, (1 - (q / cutoff) ** 2) * jv(q, cutoff) ** 2 / 2


def mode_rule(q: int, electric: bool, handover: Handover, orders: tuple[float, int, int]) -> tuple[Array, Array]:
    """The nodes of the sum over the disc's modes of one q, and J there times the roots of the weights.

    `orders` is the first, count and step of J's. At a mode, J(μ) is ±Im(H(μ) U*), with U the phase of H(q) or of
    its derivative: smooth from mode to mode.
    """
    first, count, step = orders
    far = handover.far()
    walls = hankel_ladder(0, q + 2, far.kappa, step=1).T
    wall = walls[q] if electric else q / far.kappa * walls[q] - walls[q + 1]
    cutoff, norm = disc_modes(q, int(handover.end / np.pi) + 1, electric)
    smooth = np.imag(hankel_ladder(first, count, far.kappa, step) * (np.abs(wall) / wall)[:, None])
    weight = np.concatenate([handover.exact_share(cutoff) / norm, far.weight * far.kappa])
    bessel = np.vstack([bessel_ladder(first, count, cutoff, step), smooth])
    return np.concatenate([cutoff, far.kappa]), bessel * np.sqrt(weight)[:, None]


@cache
def _hole_modes(azimuthal: tuple[int, ...], electric: bool, count: int) -> tuple[Array, Array]:
    rules = [mode_rule(q, electric, Handover(count), (FIRST, count, 2)) for q in azimuthal]
    kappa, bessel = (np.array(column) for column in zip(*rules, strict=True))
    return kappa, bessel * kappa[..., None] ** (POWER / 2)


class CircleBasis:
    """The functions with j below `count` for each problem."""

    COUNTS = (10, 14, 19, 26, 36, 50, 68)
    MARGIN, NESTED = 1.0, True

    def __init__(self, cell: Cell, count: int) -> None:
        self._count, self._radius = count, cell.size_x / 2
        self._square_lattice = cell.period_x == cell.period_y
        side = np.sqrt(cell.area)
        # The lattice sum must go on until it tells this rim from the nearest other one, in either plate. Rims that
        # cross do so at points only, which takes fewer harmonics than a thin wall. All of these are Γ √A.
        most = 120 * np.sqrt(count)
        needs = [(min(cell.period_x, cell.period_y) - cell.size_x, most)]
        if cell.glide:
            needs.append((np.hypot(cell.period_x, cell.period_y) / 2 - cell.size_x, min(most, 18.0 * count)))
        wanted = [lattice_reach(count) * side / distance if distance > 0 else np.inf for distance, _ in needs]
        reach = max(min(need, limit) for need, (_, limit) in zip(wanted, needs, strict=True))
        self._resolved = reach >= max(wanted)
        cutoff = reach * self._radius / side
        rings = _rings(cell.period_x / cell.period_y, min(most, 2 ** np.ceil(np.log2(reach))), count)
        used = np.searchsorted(rings.length, reach)
        kappa = rings.length[:used] * self._radius / side
        # Sums are weighted as ∫ κ dκ, in which one harmonic counts this much.
        self._density = 2 * np.pi * self._radius**2 / cell.area
        weight = self._density * lattice_share(kappa / cutoff) * kappa
        self._lattice = products(edge_spectra(FIRST, count, kappa), weight)
        self._cosines = rings.cosines[:, :used]
        beyond_kappa, beyond = beyond_lattice(FIRST, count, cutoff)
        self._beyond = beyond * beyond_kappa[:, None] ** (POWER + 1)
        self._kappa = np.concatenate([kappa, beyond_kappa])
        self._parity = np.ones(self._kappa.size)
        if cell.glide:
            self._parity[:used] = rings.parity[:used]
            self._parity[used:] = 0  # an integral stands for even and odd harmonics alike

    def sum_error(self, gaps: Array, depths: Array) -> float:
        return RESOLVED_SUM_ERROR if self._resolved else np.inf

    def _sums(self, gaps: Array) -> Array:
        factor, used = gap_factor(self._kappa, self._parity, gaps / self._radius), len(self._lattice)
        sums = (factor[:, None, :used] * self._cosines) @ self._lattice
        sums[:, 0] += factor[:, used:] @ self._beyond
        return np.hstack([sums.reshape(len(gaps), -1), np.zeros((len(gaps), 1))])

    def system(self, problem: Problem) -> System:
        """(26) or (28), both sides doubled, since 2 cos(qφ) cos(q'φ) = cos((q-q')φ) + cos((q+q')φ)."""
        electric = problem is Problem.ELECTRIC
        unknowns = _unknowns(electric, self._square_lattice, self._count)
        cutoff, spectra = _hole_modes(unknowns.azimuthal, electric, self._count)
        sign = -1 if problem is Problem.MAGNETIC_Y else 1

        def gap_side(gaps: Array) -> Array:
            sums = self._sums(gaps)
            return sums.take(unknowns.difference, axis=1) + sign * sums.take(unknowns.total, axis=1)

        def hole_side(depths: Array) -> Array:
            sums = (spectra.mT * depth_factor(cutoff, depths / self._radius)[:, :, None, :]) @ spectra
            return sums.reshape(len(depths), -1).take(unknowns.hole, axis=1) * unknowns.same_q

        moments = np.zeros(unknowns.nested_sizes[-1])
        moments[0] = np.sqrt(2 * self._density * self._radius) * leading_coefficient(FIRST)
        return System(gap_side, hole_side, moments, unknowns.nested_sizes, max(self._cosines.size, spectra.size))

"""The static systems on the hole's own waveguide modes, as Fischer and Valerio give them.

Modes that cannot be excited are left out (their Appendix C). The transforms are derived here, since (46) to (65)
have removable singularities and slips. The field's edge singularity makes this converge like order^(-4/3).
"""

from collections.abc import Callable

import numpy as np
from scipy.special import jv, jvp

from ..arrays import Array
from .circle import disc_modes
from .geometry import Cell
from .quadrature import pairs, products
from .refinement import Estimate
from .response import nested_responses
from .system import Problem, System, depth_factor, gap_factor

# The paper's setting for its Fig. 6.
PAPER_MODE_ORDER = 24
PAPER_HARMONICS = 100


def modal_estimate(
    cell: Cell, problem: Problem, truncation: tuple[int, int], axes: tuple[Array, Array, Array], edge: Estimate
) -> Estimate:
    """The answer for a mode order and a harmonic order, with its error measured from the edge basis's answer."""
    value, holed = np.ones(edge.value.shape), edge.value != 1
    if holed.any():
        system = (_circle_system if cell.circular else _rectangle_system)(cell, problem, *truncation)
        value[holed] += nested_responses(system, *axes, holed)[:, -1]
    return Estimate(value, np.abs(value - edge.value) / np.minimum(value, edge.value) + edge.error)


def side_spectra(orders: Array, size: float, wavenumber: Array, sine: bool) -> Array:
    """Transforms of the normalised sin or cos(mπ(x/a + 1/2)), without their constant phases; a column for each m."""
    turns = wavenumber[:, None] * size / (2 * np.pi)
    sign = np.where((orders % 2 == 1) == sine, 1, -1)  # of the mode under x → -x
    return (
        np.sqrt(np.where(orders, 2, 1) * size) * (np.sinc(turns - orders / 2) + sign * np.sinc(turns + orders / 2)) / 2
    )


def _rectangle_system(cell: Cell, problem: Problem, mode_order: int, harmonics: int) -> System:
    """(26) or (28). The double sum over harmonics is Pxᵀ F Py, with P the products of two modes' transforms."""
    electric, harmonic = problem is Problem.ELECTRIC, np.arange(harmonics + 1)
    power = 1 if electric else -1

    def side(size: float, period: float, odd_orders: bool) -> tuple[Array, Array, Array, Array]:
        orders = np.arange(int(odd_orders), mode_order + 1, 2)
        wavenumber, cutoff = 2 * np.pi * harmonic / period, orders * np.pi / size
        spectra = side_spectra(orders, size, wavenumber, electric)
        moments = spectra[0]
        if odd_orders and not electric:
            moments = 2 * np.sqrt(2 / size) / cutoff**2 * (-1.0) ** (orders // 2)
        return wavenumber, products(spectra, np.where(harmonic, 2.0, 1.0)), cutoff, moments

    kx, along_x, cutoff_x, moments_x = side(cell.size_x, cell.period_x, problem is not Problem.MAGNETIC_Y)
    ky, along_y, cutoff_y, moments_y = side(cell.size_y, cell.period_y, problem is not Problem.MAGNETIC_X)
    m, n = np.indices((cutoff_x.size, cutoff_y.size)).reshape(2, -1)
    entries = pairs(cutoff_x.size)[2][np.ix_(m, m)], pairs(cutoff_y.size)[2][np.ix_(n, n)]
    length, cutoffs = np.hypot(kx[:, None], ky), np.hypot(cutoff_x[m], cutoff_y[n])
    length[0, 0] = 1
    weight = length**power
    weight[0, 0] = 0  # the fundamental harmonic is not in the sums
    parity = (-1.0) ** (cell.glide * (harmonic[:, None] + harmonic))

    def gap_side(gaps: Array) -> Array:
        return (along_x.T @ (weight * gap_factor(length, parity, gaps)) @ along_y)[:, *entries]

    moments = np.kron(moments_x, moments_y)
    return System(gap_side, _hole_side(cell, cutoffs, power), moments, np.array([moments.size]), length.size)


def _hole_side(cell: Cell, cutoffs: Array, power: int) -> Callable[[Array], Array]:
    weight = cell.area * cutoffs**power
    return lambda depths: (weight * depth_factor(cutoffs, depths))[:, :, None] * np.eye(cutoffs.size)


def disc_spectra(q: int, cutoff: Array, norm: Array, kappa: Array) -> Array:
    """∫ J(q, km ρ) J(q, κρ) ρ dρ / √norm on the unit disc, by Lommel's integral; a column for each mode."""
    lengths, which = np.unique(kappa, return_inverse=True)
    k = lengths[:, None]
    numerator = k * jvp(q, k) * jv(q, cutoff) - cutoff * jvp(q, cutoff) * jv(q, k)
    on_cutoff = np.abs(k - cutoff) < 1e-8
    integral = np.where(on_cutoff, norm, numerator / np.where(on_cutoff, 1, cutoff**2 - k**2))
    return (integral / np.sqrt(norm))[which]


def _circle_system(cell: Cell, problem: Problem, mode_order: int, harmonics: int) -> System:
    """Azimuthal and radial orders both go up to `mode_order`."""
    electric, radius = problem is Problem.ELECTRIC, cell.size_x / 2
    power, turn = 1 if electric else -1, np.sin if problem is Problem.MAGNETIC_Y else np.cos
    modes = {q: disc_modes(q, mode_order, electric) for q in range(0 if electric else 1, mode_order + 1, 2)}
    cutoffs = np.concatenate([cutoff for cutoff, _ in modes.values()]) / radius
    s, t = np.indices((harmonics + 1, harmonics + 1)).reshape(2, -1)[:, 1:]
    vector = 2 * np.pi * (s / cell.period_x + 1j * t / cell.period_y)
    weight = 2.0 ** ((s > 0).astype(int) + (t > 0)) * np.abs(vector) ** power
    parity = (-1.0) ** (s + t) if cell.glide else np.ones(s.size)

    def spectra(part: Array) -> Array:
        kappa, angle = np.abs(part) * radius, np.angle(part)[:, None]
        columns = [np.sqrt(2 if q else 1) * turn(q * angle) * disc_spectra(q, *modes[q], kappa) for q in modes]
        return np.sqrt(2 * np.pi) * radius * np.hstack(columns)

    def gap_side(gaps: Array) -> Array:
        matrices = np.zeros((gaps.size, cutoffs.size, cutoffs.size))
        for part in np.array_split(np.argsort(np.abs(vector)), 1 + s.size // 4000):
            rows, kernels = spectra(vector[part]), weight[part] * gap_factor(np.abs(vector[part]), parity[part], gaps)
            for matrix, kernel in zip(matrices, kernels, strict=True):
                matrix += (rows.T * kernel) @ rows
        return matrices

    # Only the lowest q has a mean (q = 0) or a first moment (q = 1): ∫ J(q, kρ) ρ^(q+1) dρ = J(q+1, k)/k.
    q, (cutoff, norm) = next(iter(modes.items()))
    moments = np.zeros(cutoffs.size)
    moments[:mode_order] = np.sqrt(np.pi * (2 - q) / norm) * radius ** (q + 1) * jv(q + 1, cutoff) / cutoff
    return System(gap_side, _hole_side(cell, cutoffs, power), moments, np.array([cutoffs.size]), 4000)

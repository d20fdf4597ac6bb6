"""The Fourier coefficients (11) and (43) that couple the harmonics, as matrices.

A product of two series converges well only if one factor is continuous. Across a jump in X the continuous fields are
the TM current and the TE voltage. So for a profile with corners the TE row is inverted point by point first:

    (e_TM, -J_TE) = W (J_TM, e_TE),    W = [[X_TM - X_c²/X_TE, X_c/X_TE], [X_c/X_TE, -1/X_TE]].
"""

from functools import lru_cache
from itertools import product

import numpy as np

from ..arrays import Array
from .spectrum import SAME, Spectrum
from .surface import Surface

_GAUSS = np.polynomial.legendre.leggauss(16)


def inverts(surface: Surface, spectrum: Spectrum) -> bool:
    """Whether W takes the place of X."""
    return surface.electric[-1] and spectrum.periodic and not spectrum.smooth and bool(surface.mean[:, -1, -1].all())


def inverted(reactance: Array) -> Array:
    """W of X, over the last two axes."""
    across = reactance[..., -1:, -1:]
    result = reactance - reactance[..., :, -1:] * reactance[..., -1:, :] / across
    result[..., -1:, :] = reactance[..., -1:, :] / across
    result[..., :, -1:] = reactance[..., :, -1:] / across
    result[..., -1:, -1:] = -1 / across
    return result


def coupling(surface: Surface, spectrum: Spectrum, offsets: Array, invert: bool) -> Array:
    """The matrix of X or W between the harmonics: by point, row, harmonic, column, harmonic."""
    lags = offsets[:, None] - offsets
    if invert:
        highest = offsets.size - 1
        turns, transform = _quadrature(_corners(surface, spectrum), highest)
        local = np.moveaxis(inverted(surface.reactance(_shapes(surface, spectrum, turns))), 1, -1)
        half = (local.reshape(-1, turns.size) @ transform.view(float)).view(complex).reshape(*local.shape[:3], -1)
        series = np.concatenate([half[..., :0:-1].conj(), half], axis=-1)
        return series[..., lags.astype(int) + highest].swapaxes(2, 3)
    matrix = surface.mean[:, :, None, :, None] * np.eye(offsets.size, dtype=complex)[:, None]
    for term, ratio in zip(surface.terms, spectrum.ratios, strict=False):
        orders = np.rint(lags / ratio).astype(int)
        joined = np.abs(lags - orders * ratio) < 4 * SAME
        orders, series = orders[joined], np.zeros(lags.shape, complex)
        series[joined] = term.profile.coefficients(orders) * np.exp(-2j * np.pi * orders * term.phase[0])
        matrix += term.amplitude[:, :, None, :, None] * series[:, None]
    return matrix


def extreme_reactances(surface: Surface, spectrum: Spectrum) -> Array:
    """X by point and place, at places that include those where it is largest and smallest."""
    if not spectrum.periodic or len(surface.terms) == 1:
        return surface.reactance(np.array(list(product(*(profile.extremes for profile in spectrum.profiles)))).T)
    corners = np.array(_corners(surface, spectrum))
    turns = np.concatenate([np.linspace(0, 1, 32 * int(max(spectrum.ratios)) + 1), corners - SAME, corners + SAME])
    return surface.reactance(_shapes(surface, spectrum, turns))


def singular(surface: Surface, spectrum: Spectrum) -> Array:
    """Where the TE reactance passes through zero. The local wave is infinitely slow there, and no series converges."""
    if not surface.electric[-1] or not surface.terms:
        return np.zeros(surface.size, bool)
    across = extreme_reactances(surface, spectrum)[..., -1, -1].T
    low, high = across.min(0), across.max(0)
    return (low * high <= 0) & (low < high)


def _shapes(surface: Surface, spectrum: Spectrum, turns: Array) -> Array:
    pairs = zip(surface.terms, spectrum.ratios, strict=True)
    return np.array([term.profile(ratio * turns + term.phase[0]) for term, ratio in pairs])


def _corners(surface: Surface, spectrum: Spectrum) -> tuple[float, ...]:
    """In turns of the common period, with both of its ends."""
    corners = [
        np.add.outer((term.profile.corners - term.phase[0]) % 1, np.arange(ratio)).ravel() / ratio
        for term, ratio in zip(surface.terms, spectrum.ratios, strict=True)
    ]
    return tuple(np.unique(np.concatenate([[0.0, 1.0], *corners])).tolist())


@lru_cache(24)
def _quadrature(corners: tuple[float, ...], highest: int) -> tuple[Array, Array]:
    """Gauss nodes on panels between the corners, and the matrix from values there to c_0 … c_highest."""
    edges = np.union1d(corners, np.linspace(0, 1, highest // 4 + 5))
    nodes, weights = _GAUSS if len(corners) < 4 * highest else np.polynomial.legendre.leggauss(4)
    half = np.diff(edges)[:, None] / 2
    turns = (edges[:-1, None] + half * (1 + nodes)).ravel()
    return turns, (half * weights).reshape(-1, 1) * np.exp(2j * np.pi * np.outer(turns, np.arange(highest + 1)))

"""The wave between the plates: -∇·(mu ∇E / det mu) - k² eps E = Σ a δ(r - r_a), for E along z.

Bilinear elements on a square grid, with the mean of the consistent and the lumped mass along each axis, which makes
the error of the phase fourth order. A perfectly matched layer surrounds them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..solvers import InputError
from ..solvers.arrays import Array

Medium = Callable[[Array, Array], Array]
"""eps, mu_xx, mu_yy and mu_xy at x and y, along a last dimension."""
VACUUM = np.array([1.0, 1.0, 1.0, 0.0])

_LAYER = 12
"""Elements across the absorbing layer."""
_MOST_NODES = 1_500_000
_MASS, _STIFFNESS = np.array([[5, 1], [1, 5]]) / 12, np.array([[1, -1], [-1, 1]])
_SLOPE = np.array([[-1, -1], [1, 1]]) / 2
_CROSS = np.kron(_SLOPE, _SLOPE.T)
_ELEMENTS = np.array([np.kron(_MASS, _MASS), np.kron(_STIFFNESS, _MASS), np.kron(_MASS, _STIFFNESS), _CROSS + _CROSS.T])


@dataclass(frozen=True)
class Wave:
    wavenumber: float
    x: Array
    y: Array
    field: Array
    currents: Array
    """The sources that would make the same field in vacuum."""

    def far_field(self, degrees: Array) -> Array:
        """Σ J exp(jk r·u), which is 1 for a lone unit source at the origin."""
        along_x, along_y = (
            np.exp(1j * self.wavenumber * np.outer(part(np.radians(degrees)), nodes))
            for part, nodes in ((np.cos, self.x), (np.sin, self.y))
        )
        return ((along_x @ self.currents) * along_y).sum(axis=1)


def _operator(terms: Array, x: Array, y: Array, k: float) -> sparse.csc_array:
    """From each element's eps and the three parts of mu / det mu."""
    step = x[1] - x[0]

    def stretch(count: int) -> Array:
        depth = np.maximum(np.abs(np.arange(count) - (count - 1) / 2) - (count / 2 - _LAYER), 0) / _LAYER
        return 1 - 18j * depth**2 / (k * step * _LAYER)

    sx, sy = stretch(x.size - 1)[:, None], stretch(y.size - 1)[None, :]
    weights = terms * np.stack([-((k * step) ** 2) * sx * sy, sy / sx, sx / sy, np.ones(terms.shape[:2])], -1)
    first = np.arange(x.size * y.size, dtype=np.int32).reshape(x.size, y.size)[:-1, :-1].ravel()
    nodes = first[:, None] + np.array([0, 1, y.size, y.size + 1], np.int32)
    entries = (weights.reshape(-1, 4) @ _ELEMENTS.reshape(4, 16)).ravel()
    return sparse.csc_array((entries, (np.repeat(nodes, 4, axis=1).ravel(), np.tile(nodes, 4).ravel())))


def _spread(nodes: Array, at: float) -> Array:
    """A point's weights on the four nearest nodes."""
    near, weights = np.searchsorted(nodes, at) + np.arange(-2, 2), np.zeros(nodes.size)
    weights[near] = np.linalg.solve(
        np.vander((nodes[near] - at) / (nodes[1] - nodes[0]), increasing=True).T, [1, 0, 0, 0]
    )
    return weights


def solve_wave(
    medium: Medium, box: Sequence[float], k: float, step: float, sources: Sequence[tuple[complex, complex]]
) -> Wave:
    """The field in a box that holds the medium and the sources, each a place x + jy and an amplitude."""
    halves = [np.ceil((high - low) / 2 / step) + _LAYER + 3 for low, high in (box[:2], box[2:])]
    if 4 * halves[0] * halves[1] > _MOST_NODES:
        raise InputError(
            f"The wave check would need {4 * halves[0] * halves[1]:.2g} nodes, past its limit of {_MOST_NODES:,}. "
            "Check a smaller lens or a lower frequency."
        )
    x, y = (sum(ends) / 2 + step * np.arange(-n, n + 1) for ends, n in zip((box[:2], box[2:]), halves, strict=True))
    terms = np.zeros((x.size - 1, y.size - 1, 4))
    for i, j in np.ndindex(3, 3):  # an element that straddles cells takes their mean
        places = np.meshgrid(x[:-1] + (i + 0.5) * step / 3, y[:-1] + (j + 0.5) * step / 3, indexing="ij")
        eps, xx, yy, xy = np.moveaxis(medium(*places), -1, 0)
        terms += np.stack([eps, *(part / (xx * yy - xy**2) for part in (xx, yy, xy))], -1) / 9
    driven = np.sum(
        [a * np.outer(_spread(x, at.real), _spread(y, at.imag)) for at, a in sources], axis=0, dtype=complex
    )
    factors = splu(_operator(terms, x, y, k), "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
    field = factors.solve(driven.ravel())
    currents = driven - (_operator(terms - VACUUM, x, y, k) @ field).reshape(driven.shape)
    inner = slice(_LAYER, -_LAYER)
    return Wave(k, x[inner], y[inner], field.reshape(driven.shape)[inner, inner], currents[inner, inner])

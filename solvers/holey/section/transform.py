"""Fourier transforms of finite-element fields on any grid of wavenumbers.

The fields are spread on an even grid with a Kaiser-Bessel kernel, whose own transform is then divided out.
"""

import numpy as np
from scipy import sparse
from scipy.special import i0

from ...arrays import Array
from .elements import CrossSection, Sampling

_WIDTH, _BETA = 6, 13.0


class Spreading:
    """For an outline turned by `rotation` radians, up to the wavenumber `reach` along each axis."""

    def __init__(self, section: CrossSection, rotation: float, reach: float, splits: int) -> None:
        order = int(np.clip(0.55 * reach * section.element_size / splits + 6, 7, 19))
        self.sampling: Sampling = section.sampling(order, splits)
        self._step = np.pi / (1.8 * reach)
        points = self.sampling.points * np.exp(1j * rotation) / self._step
        firsts, kernels, self._nodes = [], [], []
        for along in (np.real(points), np.imag(points)):
            first = np.ceil(along - _WIDTH / 2).astype(np.int32)
            offsets = (first[:, None] + np.arange(_WIDTH) - along[:, None]) * (2 / _WIDTH)
            kernels.append(i0(_BETA * np.sqrt(np.maximum(1 - offsets**2, 0))))
            firsts.append((first - first.min())[:, None] + np.arange(_WIDTH, dtype=np.int32))
            self._nodes.append(np.arange(first.min(), first.max() + _WIDTH) * self._step)
        data = (kernels[0] * self.sampling.weights[:, None])[:, :, None] * kernels[1][:, None]
        places = firsts[0][:, :, None] * self._nodes[1].size + firsts[1][:, None]
        shape = self._nodes[0].size * self._nodes[1].size, points.size
        self.matrix = sparse.csc_matrix((data.ravel(), places.ravel(), np.arange(0, data.size + 1, _WIDTH**2)), shape)
        """From values at the quadrature points to sources on the grid."""

    def transform(self, sources: Array, kx: Array, ky: Array) -> Array:
        """∫ f exp(j(kx x + ky y)) over kx × ky × fields, from real sources. The wavenumbers may be complex."""
        x, y = (self._phases(k, nodes) for k, nodes in zip((kx, ky), self._nodes, strict=True))
        rows = sources.reshape(x.shape[1], -1)
        return y @ (np.real(x) @ rows + 1j * (np.imag(x) @ rows)).reshape(kx.size, y.shape[1], -1)

    def _phases(self, k: Array, nodes: Array) -> Array:
        root = np.sqrt(_BETA**2 - (k * self._step * _WIDTH / 2) ** 2)
        return np.exp(1j * np.outer(k, nodes)) * (root / (_WIDTH * np.sinh(root)))[:, None]

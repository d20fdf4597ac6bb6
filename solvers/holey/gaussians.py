"""The kernels of (11), (16) and (17) as sums of Gaussians, which separate in x and y.

    coth(Γg/2)/Γ and tanh(Γg/2)/Γ = ∫ (same(τ) ± opposite(τ)) exp(-Γ²τ) dτ

A hole of depth h has the first with g = 2h. So a length enters a sum only through the weights on the nodes τ.
"""

import math
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Array

_SQUARES = np.arange(6.0)[:, None] ** 2
# Over n = 0, 1, ...: the images in the same plate and in the opposite one, and then the standing waves likewise.
_MULTIPLES = np.array([[1, 0, 2, 0, 2, 0], [0, 2, 0, 2, 0, 2], [1, 2, 2, 2, 2, 2], [1, -2, 2, -2, 2, -2]], float)


def gaussian(exponent: Array) -> Array:
    """exp(-exponent), kept clear of subnormal numbers, on which arithmetic is a hundred times slower."""
    return np.exp(-np.minimum(exponent, 200.0))


def image_densities(times: Array, gaps: Array | float) -> Array:
    """`same` and `opposite`, over gaps × times: sums of images at early times, and of standing waves at late ones."""
    scaled = times / np.square(gaps)[..., None]
    early = scaled < 0.3
    terms = gaussian(_SQUARES * np.where(early, 0.25 / scaled, np.pi**2 * scaled).ravel())
    sums = _MULTIPLES.dot(terms).reshape(2, 2, *scaled.shape)
    return np.where(early, sums[0], sums[1] * np.sqrt(np.pi * scaled)) / np.sqrt(np.pi * times)


class Times(NamedTuple):
    """The trapezoid rule in log τ, which errs by about 15 exp(-π²/step). Below `shortest` its nodes thin out."""

    shortest: float
    steps: int
    step: float

    @classmethod
    def between(cls, shortest: float, longest: float, step: float) -> Self:
        return cls(shortest, math.ceil(math.log(longest / shortest) / step), step)

    def over(self, length: float) -> Self:
        """With this length for the unit."""
        return type(self)(self.shortest / length**2, self.steps, self.step)

    @property
    def nodes(self) -> Array:
        return _rule(self)[0]

    def densities(self, gaps: Array) -> Array:
        """`image_densities`, times the rule's weights."""
        return _weighted_densities(self, np.asarray(gaps, float).tobytes())


@lru_cache(maxsize=8)
def _weighted_densities(times: Times, gaps: bytes) -> Array:
    nodes, weights = _rule(times)
    return image_densities(nodes, np.frombuffer(gaps)) * weights


@lru_cache(maxsize=256)
def _rule(times: Times) -> tuple[Array, Array]:
    u = times.step * np.arange(-int(3.6 / times.step), times.steps + 1)
    nodes = times.shortest * np.exp(u - np.exp(-u))
    return nodes, times.step * nodes * (1 + np.exp(-u))

"""The kernels of (11), (16) and (17) as sums of Gaussians, which separate in x and y.

    coth(Γg/2)/Γ and tanh(Γg/2)/Γ = ∫ (same(τ) ± opposite(τ)) exp(-Γ²τ) dτ

A hole of depth h has the first with g = 2h. So a length enters a sum only through the weights on the nodes τ.
"""

import math
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Array

_SQUARES = np.arange(6.0) ** 2
# Over n = 0, 1, ...: the images in the same plate and in the opposite one, and then the standing waves likewise.
_MULTIPLES = np.array([[1, 0, 2, 0, 2, 0], [0, 2, 0, 2, 0, 2], [1, 2, 2, 2, 2, 2], [1, -2, 2, -2, 2, -2]], float)


def gaussian(exponent: Array) -> Array:
    """exp(-exponent), kept clear of subnormal numbers, on which arithmetic is a hundred times slower."""
    return np.exp(-np.minimum(exponent, 200))


def image_densities(times: Array, gaps: Array | float) -> Array:
    """`same` and `opposite`, over gaps × times: sums of images at early times, and of standing waves at late ones."""
    gaps = np.asarray(gaps)[..., None]
    scaled = times / gaps**2
    early = scaled < 0.3
    terms = gaussian(_SQUARES[:, None] * np.where(early, 0.25 / scaled, np.pi**2 * scaled).ravel())
    images, waves = (_MULTIPLES @ terms).reshape(2, 2, *scaled.shape)
    return np.where(early, images / np.sqrt(np.pi * times), waves / gaps)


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
        return self._replace(shortest=self.shortest / length**2)

    @property
    def nodes(self) -> Array:
        return self.shortest * _unit_nodes(self.steps, self.step)[0]

    def densities(self, gaps: Array) -> Array:
        """`image_densities`, times the rule's weights."""
        return _weighted_densities(self, tuple(gaps.tolist()))


@lru_cache(maxsize=8)
def _weighted_densities(times: Times, gaps: tuple[float, ...]) -> Array:
    return image_densities(times.nodes, np.array(gaps)) * (times.shortest * _unit_nodes(times.steps, times.step)[1])


@lru_cache(maxsize=256)
def _unit_nodes(steps: int, step: float) -> tuple[Array, Array]:
    u = step * np.arange(-int(3.6 / step), steps + 1)
    times = np.exp(u - np.exp(-u))
    return times, step * times * (1 + np.exp(-u))

"""The two scalar problems inside (34) of Fischer and Valerio, as every basis presents them.

Each is a matrix S = gap side + filling × hole side and a vector u of moments; its response is (2/g) uᵀS⁻¹u.

    electric:  S = Σ' Γ c ψ̃ψ̃ + A εr Σ km coth(km h) <ψ,m>²,    u = ∫ψ,           eps_eff = 1 / (1 + response)
    magnetic:  S = Σ' (c/Γ) b̃b̃ + (A/μr) Σ coth(km h)/km <b,m>²,  u = ∫x b or ∫y b,  mu = 1 + response
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np

from ..arrays import Array


class Problem(Enum):
    """The static fields. The diagonal one gives mu_xy, which a hole with a mirror plane along an axis lacks."""

    ELECTRIC = "electric"
    MAGNETIC_X = "magnetic, along x"
    MAGNETIC_Y = "magnetic, along y"
    MAGNETIC_DIAGONAL = "magnetic, along x = y"


@dataclass(frozen=True)
class System:
    """One problem on one basis. Both sides map a vector of lengths to a stack of matrices."""

    gap_side: Callable[[Array], Array]
    hole_side: Callable[[Array], Array]
    moments: Array
    nested_sizes: Array
    """How many leading unknowns make up the same basis with 1, 2, ... orders."""
    scratch: int
    """How many numbers assembling for one length holds at once."""


def gap_factor(wavenumber: Array, parity: Array, gaps: Array) -> Array:
    """The factor c of (11) for each gap: coth(Γg/2) at parity 1, tanh(Γg/2) at -1, and their mean at 0."""
    tanh = np.tanh(np.multiply.outer(gaps / 2, wavenumber))
    return (1 + parity) / 2 / tanh + (1 - parity) / 2 * tanh


def depth_factor(cutoff: Array, depths: Array) -> Array:
    """The factor coth(km h) of (16) and (17) for each depth."""
    return 1 / np.tanh(np.multiply.outer(depths, cutoff))

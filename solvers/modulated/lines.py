"""The transmission lines along z that load each harmonic: the air (6), and under a sheet the shorted slab too."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .surface import Slab


class Line(NamedTuple):
    """What one unit of a harmonic's unknown makes at the surface. All are finite, so a determinant has no poles."""

    voltage: Array | float
    """e, with the tangential E = j η0 e."""
    current: Array | float
    """The surface current, so that e = X · current."""
    air: Array | float
    """The wave above the surface: ẑ×H for TM, e for TE."""


def slab_trigonometry(slab: Slab, decay: Array) -> tuple[Array, Array, Array]:
    """q² = ε - κ², sin(qh)/q and cos(qh). The last two are over cosh(Im qh), so that they cannot overflow."""
    square = slab.permittivity - 1 - decay * decay
    phase = np.sqrt(square + 1e-300j) * slab.thickness
    sin, cos, tanh = np.sin(np.real(phase)), np.cos(np.real(phase)), np.tanh(np.imag(phase))
    return square, slab.thickness * (sin + 1j * cos * tanh) / phase, cos - 1j * sin * tanh


def line(decay: Array, electric: bool, slab: Slab | None) -> Line:
    """The air has X = γ for TM and -1/γ for TE. A slab is in parallel with it, as in (63) but harmonic by harmonic."""
    if slab is None:
        return Line(1.0, -decay, 1.0) if electric else Line(decay, 1.0, 1.0)
    square, sine, cosine = slab_trigonometry(slab, decay)
    if electric:
        return Line(sine, -decay * sine - cosine, sine)
    air = square * sine
    return Line(decay * air, air - slab.permittivity * decay * cosine, air)

"""The surface wave of a reactance that does not vary: its decay γ = √(κ² - 1), or NaN if there is none."""

import numpy as np

from ..arrays import Array
from .surface import HYBRID, TE, Slab, Surface


def uniform_decay(surface: Surface, reactance: Array) -> Array:
    """γ of the surface's mode, were its reactance these matrices everywhere."""
    own = reactance[:, 0, 0]
    if surface.mode > len(surface.electric):
        return np.full(own.size, np.nan)
    if surface.slab:
        return _slab_decay(own, surface.electric == TE, surface.slab)
    if surface.electric == HYBRID:
        decay = _tensor_decays(own, reactance[:, 1, 1], reactance[:, 0, 1])[surface.mode - 1]
    else:
        decay = -1 / own if surface.electric == TE else own
    return np.where((decay > 0) & np.isfinite(decay), decay, np.nan)


def _tensor_decays(along: Array, across: Array, cross: Array) -> Array:
    """(49): the roots of X_TE γ² - (det X - 1) γ - X_TM = 0, the larger first."""
    determinant = along * across - cross * cross
    wide = (determinant - 1 + np.copysign(np.hypot(determinant + 1, 2 * cross), determinant - 1)) / 2
    roots = np.array([np.where(across == 0, 0.0, wide / across), -along / wide])
    return np.sort(roots, axis=0)[::-1]


def _slab_decay(reactance: Array, electric: bool, slab: Slab) -> Array:
    """The slowest root of the transverse resonance, by bisection between two poles of the slab's susceptance."""
    permittivity, thickness = slab
    contrast = permittivity - 1

    def too_fast(decay: Array) -> Array:
        square = contrast - decay * decay
        phase = np.sqrt(np.abs(square)) * thickness + 1e-150
        shorted = phase / np.where(square > 0, np.tan(phase), np.tanh(phase)) / thickness
        if electric:
            return decay + shorted < -1 / reactance
        return 1 / decay - permittivity * shorted / square > 1 / reactance

    low, line = np.sqrt(np.maximum(contrast - (np.pi / thickness) ** 2, 0)), np.sqrt(contrast)
    if electric:
        high, exists = line + 1 / np.abs(reactance), (low > 0) | too_fast(np.zeros_like(low))
    else:
        # An inductive sheet holds a wave that is slower than light in the dielectric.
        inductive = reactance > 0
        beyond = reactance * (1 + permittivity) + np.sqrt(np.abs(reactance) * permittivity / thickness)
        low, high = np.where(inductive, line, low), np.where(inductive, line + beyond, line)
        exists = high > 0
    low = np.maximum(low, 1e-30 * high)
    for _ in range(62):
        middle = np.sqrt(low * high)
        rises = too_fast(middle)
        low, high = np.where(rises, middle, low), np.where(rises, high, middle)
    return np.where(exists & (reactance != 0), high, np.nan)

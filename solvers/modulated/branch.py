"""The square root that gives a harmonic's decay. Nothing else chooses its sign."""

import numpy as np

from ..arrays import Array


def harmonic_decay(wavenumber: Array, anchor: Array, shifts: Array | float = 0.0) -> Array:
    """γ = j kz/k0 = √(κ² - 1) of (6), for κ = kx/k0 = wavenumber + shifts.

    A slow harmonic decays upward (Re γ > 0), and a fast one is outgoing (Im γ > 0). For a leaky wave the two rules
    disagree at forward endfire, so there the real `anchor`, a nearby wavenumber, says which holds. A root search that
    keeps its anchor sees a smooth function, with that branch point's cut running upward, away from forward waves.
    """
    # In real arithmetic and in place, which is several times faster than NumPy's complex root.
    beta, minus_alpha = np.real(wavenumber) + shifts, np.imag(wavenumber).copy()
    real, half_imag = (beta - 1) * (beta + 1), beta * minus_alpha
    real -= minus_alpha * minus_alpha
    real *= 0.5
    major = real * real
    major += half_imag * half_imag
    np.sqrt(major, out=major)
    major += np.abs(real) + 1e-300
    np.sqrt(major, out=major)
    minor = np.abs(half_imag) / major
    real_leads, behind, opposed = real > 0, shifts < 1 - anchor, half_imag < 0
    flipped = (opposed & behind & (beta > -1)) | (~opposed & (behind != (beta < 1)))
    decay = np.empty(beta.shape, complex)
    decay.real, decay.imag = np.where(real_leads, major, minor), np.where(real_leads, minor, major)
    np.negative(np.real(decay), out=np.real(decay), where=flipped)
    np.negative(np.imag(decay), out=np.imag(decay), where=flipped != opposed)
    return decay

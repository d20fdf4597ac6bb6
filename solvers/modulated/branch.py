"""The square root that gives a harmonic's decay. Nothing else chooses its sign."""

import numpy as np

from ..arrays import Array


def harmonic_decay(wavenumber: Array, anchor: Array) -> Array:
    """γ = j kz/k0 = √(κ² - 1) of (6), for κ = kx/k0.

    A slow harmonic decays upward (Re γ > 0), and a fast one is outgoing (Im γ > 0). For a leaky wave the two rules
    disagree at forward endfire, so there the real `anchor`, a nearby κ, says which holds. A root search that keeps its
    anchor sees a smooth function, with that branch point's cut running upward, away from every forward wave.
    """
    square = (wavenumber - 1) * (wavenumber + 1)
    # The principal root in real arithmetic, which is several times faster than NumPy's complex one.
    major = np.sqrt(0.5 * (np.abs(square) + np.abs(np.real(square))) + 1e-300)
    minor = 0.5 * np.abs(np.imag(square)) / major
    real_leads = np.real(square) > 0
    behind, opposed = anchor < 1, np.imag(square) < 0
    flipped = (opposed & behind & (np.real(wavenumber) > -1)) | (~opposed & (behind != (np.real(wavenumber) < 1)))
    square.real = np.where(real_leads, major, minor) * (1 - 2.0 * flipped)
    square.imag = np.where(real_leads, minor, major) * (1 - 2.0 * (flipped != opposed))
    return square

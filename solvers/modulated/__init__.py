"""Modulated reactance surfaces, after Casaletti. Each function takes a modulated solver's name and its parameters.

Inside this package reactances are over η0 and wavenumbers over k0.
"""

from .effective import effective_impedance
from .fields import harmonic_amplitudes, surface_field
from .gap import band_gap
from .pattern import far_field

__all__ = ["band_gap", "effective_impedance", "far_field", "harmonic_amplitudes", "surface_field"]

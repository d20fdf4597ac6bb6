"""One surface's mode, harmonic by harmonic, for the public functions."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..grid import Grid
from ..status import Status
from .amplitudes import mode_waves
from .outputs import exact_outputs
from .request import point_surface
from .roots import exact_roots
from .spectrum import Spectrum

_FIELD_TOLERANCE = 1e-2
"""Share of the tolerance to which the root is taken. A field's error is far larger than its root's."""


class Mode(NamedTuple):
    """Arrays over the harmonics, as in `Waves`. Harmonic 0 has a tangential H of 1 A/m; without a mode, NaN."""

    status: int
    wavelength: float
    """In mm."""
    period: float
    offsets: Array
    wavenumber: Array
    """Over k0."""
    decay: Array
    tm: Array
    te: Array

    @property
    def radiated(self) -> Array:
        """Each harmonic's upward power density, over η0/2. It is 0 for a slow one."""
        return (
            (np.abs(np.real(self.wavenumber)) < 1) * np.imag(self.decay) * (np.abs(self.tm) ** 2 + np.abs(self.te) ** 2)
        )


def mode_at(grid: Grid, values: Mapping[str, Any]) -> Mode:
    """The stronger of the two components of harmonic 0's surface current has phase 0 at the origin."""
    blank = np.zeros(1), *np.full((4, 1), np.nan, complex)
    surface = point_surface(grid, values)
    if surface is None:
        return Mode(Status.INVALID_GEOMETRY, np.nan, np.nan, *blank)
    spectrum = Spectrum.of(surface)
    roots = exact_roots(surface, spectrum, _FIELD_TOLERANCE * grid.tolerance)
    outputs = exact_outputs(surface, spectrum, roots, grid.tolerance)
    status, wavelength, period = int(outputs["status"][0]), float(surface.wavelength[0]), float(surface.period[0])
    for _, waves in mode_waves(surface, spectrum, roots):
        decay, tm, te = (array[:, 0] for array in waves[1:])
        centre = waves.position(0)
        leading = max(tm[centre], -decay[centre] * te[centre], key=abs)
        scale = abs(leading) / (leading * waves.magnetic(0)[0])
        root = outputs["index"][0] - 1j * outputs["attenuation"][0] * wavelength / (2e3 * np.pi)
        wavenumber = root + waves.offsets * np.nan_to_num(wavelength / period)
        return Mode(status, wavelength, period, waves.offsets.round(8) + 0.0, wavenumber, decay, scale * tm, scale * te)
    return Mode(status, wavelength, period, *blank)

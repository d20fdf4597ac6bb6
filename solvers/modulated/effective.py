"""The effective impedance (15) of harmonic 0, as in Figs. 5 and 6."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..constants import ETA
from ..declaration import ERROR, Parameter
from ..errors import InputError
from ..status import Status
from .amplitudes import leading_row
from .approximations import terminated_reactance
from .branch import harmonic_decay
from .coupling import singular
from .lines import line
from .parameters import HARMONICS
from .request import coordinate, gathered, modulated_grid, point_surface, samples
from .spectrum import Spectrum
from .unmodulated import uniform_decay

if TYPE_CHECKING:
    import xarray as xr

_INDEX = Parameter("index", "wavenumber of harmonic 0 over that of free space", minimum=0, maximum=1e6)
_LABELS = {
    "effective_impedance": ("impedance that the surface shows to harmonic 0", "ohm"),
    "line_impedance": ("impedance of the line of harmonic 0", "ohm"),
    "error": (ERROR.long_name, ERROR.unit),
}


def effective_impedance(
    solver: str,
    /,
    *,
    index: Any = None,
    harmonics: int | None = None,
    tolerance: float | None = None,
    **parameters: Any,
) -> "xr.Dataset":
    """The complex `effective_impedance` (15) and `line_impedance` (6) in ohm. At a mode their sum is 0.

    They are taken at each real `index`, or by default at that of the unmodulated surface, as (23) takes them. With
    `harmonics` only the orders up to ± that are kept, and `error` is measured against the converged value. On a tensor
    they belong to the mode's stronger polarization. On a slab the first is the sheet's, and the line holds the slab.
    """
    import xarray as xr

    grid = modulated_grid(solver, parameters, tolerance)
    indices = None if index is None else coordinate(_INDEX, samples(_INDEX, index))
    if harmonics is not None and samples(HARMONICS, harmonics).ndim:
        raise InputError("harmonics must be one value here. Call the function once for each truncation.")
    order = None if harmonics is None else int(samples(HARMONICS, harmonics))
    template = xr.DataArray(np.nan) if indices is None else indices

    def impedances(values: dict[str, Any]) -> xr.Dataset:
        effective, own = np.full((2, template.size), np.nan, complex)
        error, status = np.full(template.size, np.nan), np.full(template.size, Status.INVALID_GEOMETRY)
        if (point := point_surface(grid, values)) is not None:
            surface, spectrum = point.take(np.zeros(template.size, int)), Spectrum.of(point)
            decay = uniform_decay(surface, surface.mean)
            at = np.hypot(1, decay) if indices is None else indices.values.ravel()
            row = leading_row(surface, decay)
            solvable = np.where(singular(surface, spectrum), np.nan, at)
            effective, error = terminated_reactance(surface, spectrum, solvable, row, None, grid.tolerance)
            status = np.where(error <= grid.tolerance, Status.OK, Status.NOT_CONVERGED)
            if order:
                rough, _ = terminated_reactance(surface, spectrum, solvable, row, order, grid.tolerance)
                effective, error, status[:] = rough, error + np.abs(rough / effective - 1), Status.OK
            status = np.where(np.isnan(at), Status.NO_MODE, np.where(np.isnan(error), Status.FAILED, status))
            effective = np.where(np.isnan(error), np.nan, effective)
            voltage, current, _ = line(harmonic_decay(at + 0j, at), surface.electric[row[0]], surface.slab)
            own = -np.divide(voltage, current)
        results = zip((*_LABELS, "status"), (1j * ETA * effective, 1j * ETA * own, error, status), strict=True)
        return xr.Dataset({name: template.copy(data=value.reshape(template.shape)) for name, value in results})

    return gathered(grid, impedances, _LABELS)

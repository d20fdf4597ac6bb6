"""The harmonics (2) of a mode, and their sum above the surface.

`along` is the direction of travel, and `across` is ẑ × along. At `angle` = 0 they are x and y.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..constants import ETA
from ..declaration import Parameter
from ..errors import InputError
from .mode import Mode, mode_at
from .request import coordinate, gathered, modulated_grid, samples

if TYPE_CHECKING:
    import xarray as xr

_DISTANCE = Parameter("distance", "distance along the direction of travel", "mm", minimum=-1e9, maximum=1e9)
_HEIGHT = Parameter("height", "height above the surface", "mm", minimum=0, maximum=1e9)
_HARMONIC = Parameter("harmonic", "order of the harmonic")
_MOST_VALUES = 10**7
_FIELD = {
    f"{field}_{part}": (f"{field.upper()}, {part} component", unit)
    for field, unit in (("e", "V/m"), ("h", "A/m"))
    for part in ("along", "across", "z")
}
_AMPLITUDES = _FIELD | {
    "wavenumber": ("wavenumber along the surface, β - jα", "rad/m"),
    "vertical_wavenumber": ("wavenumber along z", "rad/m"),
    "radiated_power": ("power radiated per area of surface", "W/m^2"),
}


def _harmonics(mode: Mode) -> "xr.Dataset":
    """Maxwell's equations for each plane wave exp(-j kx s - j kz z)."""
    import xarray as xr

    k0 = 2e3 * np.pi / mode.wavelength
    variables = {
        "wavenumber": k0 * mode.wavenumber,
        "vertical_wavenumber": -1j * k0 * mode.decay,
        "e_along": 1j * ETA * mode.decay * mode.tm,
        "e_across": 1j * ETA * mode.te,
        "e_z": ETA * mode.wavenumber * mode.tm,
        "h_along": -mode.decay * mode.te,
        "h_across": -mode.tm,
        "h_z": 1j * mode.wavenumber * mode.te,
        "radiated_power": ETA / 2 * mode.radiated + 0.0,
    }
    return xr.Dataset(
        {name: ("harmonic", value) for name, value in variables.items()} | {"status": ((), mode.status)},
        {"harmonic": ("harmonic", mode.offsets, _HARMONIC.attrs)},
    )


def harmonic_amplitudes(solver: str, /, *, tolerance: float | None = None, **parameters: Any) -> "xr.Dataset":
    """Each harmonic's complex wavenumbers, its complex E and H just above the origin, and its `radiated_power`.

    Harmonic 0 has a tangential H of 1 A/m. `harmonic` counts in wavenumbers of the period that defines harmonic -1, so
    it is fractional where there are several periods. A harmonic that a point did not need is NaN there.
    """
    grid = modulated_grid(solver, parameters, tolerance)
    return gathered(grid, lambda values: _harmonics(mode_at(grid, values)), _AMPLITUDES)


def surface_field(
    solver: str, /, *, distance: Any, height: Any, tolerance: float | None = None, **parameters: Any
) -> "xr.Dataset":
    """The complex E in V/m and H in A/m at each `distance` and `height` in mm: the sum of `harmonic_amplitudes`.

    A harmonic that leaks forward grows with height, as it does in every leaky wave of infinite length.
    """
    import xarray as xr

    grid = modulated_grid(solver, parameters, tolerance)
    along, above = (
        coordinate(axis, samples(axis, value)) for axis, value in ((_DISTANCE, distance), (_HEIGHT, height))
    )
    if grid.points * along.size * above.size > _MOST_VALUES:
        raise InputError(f"The field would have more than {_MOST_VALUES:.0e} values. Use fewer places or points.")

    def field(values: dict[str, Any]) -> xr.Dataset:
        waves = _harmonics(mode_at(grid, values))
        forward, upward = (
            xr.apply_ufunc(np.exp, -1e-3j * waves[name] * place)
            for name, place in (("wavenumber", along), ("vertical_wavenumber", above))
        )
        sums = {name: xr.dot(waves[name] * upward, forward, dim="harmonic", optimize=True) for name in _FIELD}
        return xr.Dataset(sums | {"status": waves["status"]})

    return gathered(grid, field, _FIELD)

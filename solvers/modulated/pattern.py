"""The far field (27) of a finite length of surface, in the plane of the normal and the direction of travel."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..declaration import Parameter
from ..errors import InputError
from ..nested import is_list
from ..status import Status
from .mode import Mode, mode_at
from .request import coordinate, gathered, modulated_grid, samples

if TYPE_CHECKING:
    import xarray as xr

_LENGTH = Parameter("length", "length of the aperture", "mm", positive=True, maximum=1e6)
_THETA = Parameter("theta", "direction from the normal, positive forward", "degree", minimum=-90, maximum=90)
_LABELS = {
    "directivity": ("power per angle over its mean around the full circle", "dB"),
    "e_tm": ("far field in the plane, whose squared magnitude is its part of the directivity", "1"),
    "e_te": ("far field across the plane, whose squared magnitude is its part of the directivity", "1"),
    "efficiency": ("share of the guided power that is radiated", "1"),
}
_WORST_FIRST = (Status.INVALID_GEOMETRY, Status.NO_MODE, Status.FAILED, Status.STOPBAND, Status.NOT_CONVERGED)
_FLOOR = 1e-30
"""Of the directivity, so that a null is finite in dB."""


def _aperture_transform(modes: Sequence[Mode], length: float, theta: Array) -> Array:
    """E_θ and E_φ of the fast harmonics' tangential E over a ground plane, section after section.

    The guided power, the phase of harmonic 0 and the phase of the modulation all carry on from one into the next.
    """
    field, carrier, modulation = np.zeros((2, theta.size), complex), 1 + 0j, 0.0
    section = length / len(modes)
    for number, mode in enumerate(modes):
        span, root = 2 * np.pi * section / mode.wavelength, mode.wavenumber[np.abs(mode.offsets).argmin()]
        if mode.radiated.sum() > 0:
            fast = mode.radiated > 0
            # Unit guided power radiates 2α of it per length.
            size = carrier * np.sqrt(-2 * np.imag(root) / mode.radiated.sum()) * np.exp(-1j * mode.offsets * modulation)
            aperture = np.array([-1j * mode.decay * mode.tm, 1j * mode.te]) * size
            slip = 1j * span * (np.sin(theta) - mode.wavenumber[fast, None]) - 1e-300
            field += aperture[:, fast] @ (np.expm1(slip) / slip) * np.exp(1j * number * span * np.sin(theta))
        carrier *= np.exp(-1j * span * root)
        modulation += 2 * np.pi * section / mode.period if np.isfinite(mode.period) else 0
    return 0 * carrier + field * np.array([np.ones(theta.size), np.cos(theta)])


def _section_values(sections: Mapping[str, Any], parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
    if not isinstance(sections, Mapping) or not all(is_list(value) for value in sections.values()):
        raise InputError("sections gives a list for each name, such as {'modulation': [0.1, 0.2, 0.3]}.")
    counts = {len(value) for value in sections.values()} or {1}
    if len(counts) > 1 or 0 in counts:
        raise InputError("The lists in sections must be equally long and not empty: one value for each section.")
    if "frequency" in sections:
        raise InputError("frequency is the same along the whole aperture. Take it out of sections.")
    if twice := [name for name in sections if name in parameters]:
        raise InputError(f"{twice[0]} is given both by itself and in sections. Give it once.")
    return [{name: value[n] for name, value in sections.items()} for n in range(counts.pop())]


def far_field(
    solver: str,
    /,
    *,
    length: float | str,
    theta: Any = None,
    sections: Mapping[str, Any] | None = None,
    tolerance: float | None = None,
    **parameters: Any,
) -> "xr.Dataset":
    """The pattern of an aperture `length` mm long, fed at one end and matched at the other, along `theta` in degrees.

    Gives the two-dimensional `directivity` in dB, its complex parts `e_tm` and `e_te`, and the radiation `efficiency`.
    `theta` runs from -90 to 90 in tenths unless given. The pattern is NaN if nothing radiates.

    `sections` tapers the aperture: `{"modulation": [...], "period": [...]}` cuts it into equal lengths, each with its
    own values and each treated as periodic. `status` is then that of the worst.
    """
    import xarray as xr

    size = samples(_LENGTH, length)
    if size.ndim:
        raise InputError("length must be one value. Call far_field once for each length.")
    angles = coordinate(_THETA, samples(_THETA, {"start": -90, "stop": 90, "step": 0.1} if theta is None else theta))
    rows = _section_values({} if sections is None else sections, parameters)
    grids = [modulated_grid(solver, parameters | row, tolerance) for row in rows]
    if any(name not in grid.fixed for grid, row in zip(grids, rows, strict=True) for name in row):
        raise InputError("Each entry of a list in sections must be one value. Take out the further nesting.")

    def pattern(values: dict[str, Any]) -> xr.Dataset:
        modes = [mode_at(grid, values | dict(grid.fixed)) for grid in grids]
        status = next((worst for worst in _WORST_FIRST if any(mode.status == worst for mode in modes)), Status.OK)
        # The pattern is smooth and periodic in θ, so the midpoint rule needs only a few points a lobe.
        count = 64 + 8 * int(min(np.nan_to_num(size / modes[0].wavelength), 1e5))
        around = np.pi * ((np.arange(count) + 0.5) / count - 0.5)
        field = _aperture_transform(modes, float(size), np.concatenate([np.radians(angles.values.ravel()), around]))
        tm, te = field[:, : angles.size] / np.sqrt((np.abs(field[:, angles.size :]) ** 2).sum() / (2 * count))
        # In a band gap the wave is reflected, not radiated.
        leak = np.mean([np.imag(mode.wavenumber[0]) / mode.wavelength * mode.radiated.any() for mode in modes])
        along = {"directivity": 10 * np.log10(np.abs(tm) ** 2 + np.abs(te) ** 2 + _FLOOR), "e_tm": tm, "e_te": te}
        return xr.Dataset(
            {name: angles.copy(data=value.reshape(angles.shape)) for name, value in along.items()}
            | {"efficiency": ((), 0 - np.expm1(4 * np.pi * size * leak)), "status": ((), status)}
        )

    return gathered(grids[0], pattern, _LABELS)

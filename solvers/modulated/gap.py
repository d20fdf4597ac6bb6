"""The first band gap, where β = π/p."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..constants import LIGHT_SPEED
from ..errors import InputError
from ..evaluation import evaluate
from ..grid import Grid
from ..status import Status
from .request import gathered, modulated_grid, point_surface
from .unmodulated import uniform_decay

if TYPE_CHECKING:
    import xarray as xr

_LABELS = {
    "centre_frequency": ("frequency at which the unmodulated wave has β = π/p", "GHz"),
    "lower_edge": ("lower edge of the band gap", "GHz"),
    "upper_edge": ("upper edge of the band gap", "GHz"),
    "error": ("estimated relative numerical error of the worse edge", "1"),
}
_CUTS = 8


def _crossing(holds: Callable[[Array], Array], scan: Array, width: float) -> float:
    """Where `holds` first turns true along the scan, to a relative `width`. NaN if it does not turn."""
    if not np.isfinite(scan).all():
        return np.nan
    truth = holds(scan)
    if truth[0] or not truth.any():
        return np.nan
    before, after = scan[truth.argmax() - 1 :][:2]
    while abs(after / before - 1) > width:
        scan = np.linspace(before, after, _CUTS + 1)
        before, after = scan[np.append(holds(scan[1:-1]), True).argmax() :][:2]
    return (before + after) / 2


class _Dispersion:
    """One surface over frequency, seen from the Bragg point."""

    def __init__(self, grid: Grid, values: Mapping[str, Any], period: float) -> None:
        self.grid = replace(grid, fixed={name: value for name, value in values.items() if name != "frequency"})
        self.light_line = LIGHT_SPEED / (2 * period)

    def unmodulated_beyond(self, frequencies: Array) -> Array:
        surfaces = (point_surface(self.grid, {**self.grid.fixed, "frequency": frequency}) for frequency in frequencies)
        decays = np.concatenate([uniform_decay(surface, surface.mean) for surface in surfaces if surface])
        return np.hypot(1, decays) * frequencies > self.light_line

    def excess(self, frequencies: Array) -> tuple[Array, Array]:
        """(k - π/p)/k0, which is imaginary in the gap, and its error."""
        found = evaluate(replace(self.grid, axes={"frequency": frequencies}))
        alpha = found["attenuation"] * LIGHT_SPEED / (2e3 * np.pi * frequencies)
        return found["index"] - self.light_line / frequencies - 1j * alpha, found["error"] * found["index"]

    def not_below(self, frequencies: Array) -> Array:
        excess, _ = self.excess(frequencies)
        return np.real(excess) >= -np.abs(np.imag(excess)) - 1e-13

    def above(self, frequencies: Array) -> Array:
        excess, _ = self.excess(frequencies)
        return np.real(excess) > np.abs(np.imag(excess)) + 1e-13

    def edge_error(self, edge: float, outward: float) -> float:
        """The squared excess passes through 0 at an edge, so its error over its slope is the edge's."""
        excess, error = self.excess(edge * np.array([1, 1 + outward]))
        # The search can have misjudged only points whose excess is within its error.
        square, doubt = np.real(excess**2), max(error[0], self.grid.tolerance * self.light_line / edge)
        return float(2 * doubt * max(doubt, abs(excess[0])) * abs(outward / (square[1] - square[0])))


def band_gap(solver: str, /, *, tolerance: float | None = None, **parameters: Any) -> "xr.Dataset":
    """The `centre_frequency` (37), and the exact `lower_edge` and `upper_edge`, in GHz. Takes no `frequency`.

    The gap is that of the period that defines harmonic -1. Without modulation both edges are at the centre. If the
    gap reaches the light line at c/2p, it has no upper edge: that is NaN. `error` is that of the worse edge.
    """
    import xarray as xr

    if "frequency" in parameters:
        raise InputError("band_gap finds the frequencies. Drop frequency.")
    grid = modulated_grid(solver, parameters | {"frequency": 1}, tolerance)
    if not any(name.startswith(("period", "tones")) for name in (*grid.fixed, *grid.axes)):
        raise InputError("A band gap belongs to a period of the modulation. Give period.")
    width = max(grid.tolerance / 10, 1e-14)

    def edges(values: dict[str, Any]) -> xr.Dataset:
        if (surface := point_surface(grid, values)) is None:
            return xr.Dataset(dict.fromkeys(_LABELS, np.nan) | {"status": Status.INVALID_GEOMETRY})
        # An edge needs far less than a root beside it does.
        curve = _Dispersion(replace(grid, tolerance=min(30 * grid.tolerance, 1e-3)), values, float(surface.period[0]))
        scan = curve.light_line * np.concatenate([np.geomspace(1e-3, 0.9, 40), 1 - np.geomspace(0.05, 1e-12, 12)])
        centre = lower = upper = _crossing(curve.unmodulated_beyond, scan, 1e-14)
        error = 1e-14 + 0 * centre
        if centre > 0 and surface.terms:
            lower = _crossing(curve.not_below, scan[scan < 1.5 * centre], width)
            upper = _crossing(curve.above, np.append(lower * (1 - width), scan[scan > lower]), width)
            found = [(edge, outward) for edge, outward in ((lower, -1e-4), (upper, 1e-4)) if edge > 0]
            error = width + max((curve.edge_error(*edge) for edge in found), default=np.nan)
        status = Status.OK if error <= grid.tolerance else Status.NOT_CONVERGED if error > 0 else Status.FAILED
        results = dict(zip(_LABELS, (centre, lower + 0 * error, upper + 0 * error, error), strict=True))
        return xr.Dataset(results | {"status": status if centre > 0 else Status.NO_MODE})

    return gathered(grid, edges, _LABELS)

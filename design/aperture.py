"""The period and the depth of modulation along a leaky-wave antenna, for one beam angle and a taper."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..catalog.patches import fit_patches
from ..catalog.quantities import travels
from ..catalog.roots import find_roots, reach
from ..catalog.sampling import sample
from ..catalog.stored import StoredTable
from ..solvers import InputError
from ..solvers.arrays import Array

TAPERS: dict[str, Callable[[Array], Array]] = {
    "uniform": np.ones_like,
    "cosine": lambda s: np.sin(np.pi * s),
    "hann": lambda s: np.sin(np.pi * s) ** 2,
    "hamming": lambda s: 0.54 - 0.46 * np.cos(2 * np.pi * s),
    "triangle": lambda s: 1 - np.abs(2 * s - 1),
    "exponential": np.ones_like,
}
"""The field's amplitude at a share s of the length. The last stands for a constant leakage."""
_DEPTHS = 257


def leakage(taper: str, efficiency: float, length: float, count: int) -> Array:
    """Each section's α in Np/m, from the guided power P(z) = 1 - η ∫₀ᶻ|A|² / ∫₀ᴸ|A|² and 2α = -d ln P / dz."""
    if taper == "exponential":
        return np.full(count, -500 * np.log1p(-efficiency) / length)
    shed = (TAPERS[taper]((np.arange(16 * count) + 0.5) / (16 * count)) ** 2).reshape(count, -1).sum(axis=1)
    return -500 * np.diff(np.log1p(-efficiency * np.r_[0, np.cumsum(shed)] / shed.sum())) * count / length


class BeamLine:
    """The cells of a table whose harmonic -1 points one way, by rising depth of modulation."""

    def __init__(self, table: StoredTable, setting: Mapping[str, Any], depth: str, beam_angle: float) -> None:
        self._table, self._setting, self._depth, self.beam_angle = table, setting, depth, beam_angle
        axis = table.axes[depth].values
        depths = (
            np.linspace(max(axis[0], 0), axis[-1], _DEPTHS) if axis[-1] > 0 else np.linspace(axis[-1], axis[0], _DEPTHS)
        )
        found = self.cells(depths)
        known = np.flatnonzero(found["attenuation"] >= 0)
        # The first stretch over which the leakage rises: past a peak, a deeper modulation gains nothing.
        rising = (
            np.r_[True, np.diff(found["attenuation"][known]) > 0] & (np.r_[1, np.diff(known)] == 1)
            if known.size
            else []
        )
        stretches = np.split(known, np.flatnonzero(np.logical_not(rising)))
        best = max(stretches, key=len)
        if best.size < 2:
            raise self._unreachable(depths)
        self._depths, self.attenuations = depths[best], found["attenuation"][best]

    def _points(self, depths: Array) -> dict[str, Array]:
        shared = {k: np.full(depths.size, v) for k, v in self._setting.items() if k in (*self._table.axes, "angle")}
        return shared | {self._depth: depths}

    def _unreachable(self, depths: Array) -> InputError:
        ends = np.array(reach(fit_patches(self._table, ["beam_angle"], ["period"], self._points(depths), waves=True)))
        covers = "it radiates no beam"
        if np.isfinite(ends).any():
            covers = f"its beam runs from {np.nanmin(ends):.4g} to {np.nanmax(ends):.4g} degrees, save near broadside"
        return InputError(
            f"{self._table.name} has no leaky wave at a beam angle of {self.beam_angle:g} degrees. Over period = "
            f"{self._table.axes['period'].extent}, {covers}. A longer period turns the beam forward."
        )

    def cells(self, depths: Array) -> dict[str, Array]:
        """The period for each depth, and the table's outputs there. NaN where there is none."""
        points = self._points(depths)
        patches = fit_patches(self._table, ["beam_angle"], ["period"], points, waves=True)
        target, cells, shares = find_roots(patches, np.arange(depths.size), np.full((depths.size, 1), self.beam_angle))
        solved, first = np.unique(target, return_index=True)
        periods = patches.values((cells + shares)[first])[:, 0]
        own = {name: values[solved] for name, values in points.items()} | {"period": periods}
        found = sample(self._table, own, solved.size) | {"period": periods}
        results = {name: np.full(depths.size, np.nan) for name in found}
        for name, values in found.items():
            results[name][solved] = np.where(travels(found["status"]), values, np.nan)
        return results

    def depths(self, attenuations: Array) -> Array:
        """The leakage grows as the square of a small depth, so its root is what is interpolated."""
        return np.interp(np.sqrt(attenuations), np.sqrt(self.attenuations), self._depths)

"""The dispersion diagram of a modulated surface around its first band gap: Figs. 11 and 14 of Casaletti."""

from collections.abc import Mapping, Sequence

import numpy as np
from casaletti_surfaces import LIGHT_SPEED
from matplotlib.axes import Axes

from lensatlas.solvers import solve
from lensatlas.solvers.modulated import band_gap

# Assumed: the text gives neither. Another period only scales the frequency and α.
MODULATED = {"period": 5, "modulation": 0.3}
BRAGG = LIGHT_SPEED / (2 * MODULATED["period"])
"""Where light has β = π/period, in GHz."""


def diagram(axes: Sequence[Axes], solver: str, surfaces: Mapping[str, dict], *, top: float, points: int) -> None:
    """Frequency up to `top` GHz against β in the first panel and against α in the second, a curve for each surface."""
    real, imaginary = axes
    frequencies = np.linspace(top / 4, top, points)
    for (label, surface), dashes in zip(surfaces.items(), ("-", "-", "-", "--"), strict=False):
        mode = solve(solver, **surface, **MODULATED, frequency=frequencies, tolerance=1e-4)
        real.plot(mode["index"] * frequencies / BRAGG, frequencies, dashes, label=label)
        imaginary.plot(mode["attenuation"], frequencies, dashes)
    real.fill([0, 1, 2], [0, BRAGG, 0], color="0.92", zorder=0, label="no harmonic radiates")
    real.set(xlabel="β · period / π", ylabel="frequency (GHz)", xlim=(0, 2), ylim=(top / 4, top))
    imaginary.set(xlabel="α (Np/m)")


def gaps(solver: str, surfaces: Mapping[str, dict]) -> tuple[float, np.ndarray, np.ndarray]:
    """The unmodulated wave's Bragg frequency, and the middle and the width of each surface's gap."""
    found = [band_gap(solver, **surface, **MODULATED, tolerance=1e-3) for surface in surfaces.values()]
    lower, upper = np.transpose([[gap["lower_edge"], gap["upper_edge"]] for gap in found])
    return float(found[0]["centre_frequency"]), (lower + upper) / 2, upper - lower

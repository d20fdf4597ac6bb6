"""The figures of a radiation pattern."""

import numpy as np

from ..solvers.arrays import Array


def beam_figures(degrees: Array, decibels: Array) -> dict[str, float | None]:
    """The peak's direction and height, the half-power width, and the highest side lobe within 90° of the peak.

    The angles are evenly spaced. A figure that the pattern does not show is None.
    """
    step, peak = degrees[1] - degrees[0], int(decibels.argmax())
    level, edges, lobes = decibels - decibels[peak], [], []
    if degrees.size * step > 359:
        sides = [np.roll(level, -peak), np.roll(level[::-1], peak + 1)]
    else:
        sides = [level[peak:], level[peak::-1]]
    half = 10 * np.log10(0.5)
    for side in (each[: round(90 / step) + 1] for each in sides):
        if (below := np.flatnonzero(side < half)).size:
            n = below[0]
            edges.append(step * (n - (half - side[n]) / (side[n - 1] - side[n])))
        if (rises := np.flatnonzero(np.diff(side) > 1e-9)).size:
            lobes.append(side[rises[0] :].max())
    before, after = (side[1] if side.size > 1 else np.nan for side in sides[::-1])
    offset = (before - after) / (2 * (before + after)) if before + after < 0 else 0
    return {
        "beam_angle": round(float(degrees[peak] + step * offset), 6) + 0.0,
        "directivity": float(decibels[peak]),
        "beam_width": float(sum(edges)) if len(edges) == 2 else None,
        "side_lobe": float(max(lobes)) if lobes else None,
    }

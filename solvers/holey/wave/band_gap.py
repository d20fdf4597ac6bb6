"""The first gap between two bands over the whole zone.

A grid shows which bands may be apart. Each edge is then climbed to from the grid's best points, since it need not lie
at a corner. Every point that is visited can only narrow the gap, so bands that touch are found to touch.
"""

import numpy as np
from scipy.ndimage import maximum_filter

from ...arrays import Array
from .setting import Basis
from .spectrum import Spectrum, shorted_resonances
from .system import Plates

_BAND_COUNTS = (3, 7)
"""How many bands are searched: the second only if the first shows no gap."""
_CORNERS = {True: [(0, 0), (1, 0), (1, 1), (0.55, 0.45)], False: [(0, 0.5), (1, 0.5), (1, 1), (0, 1), (0.55, 0.7)]}
_AROUND = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)])


def _zone(plates: Plates, uv: Array) -> Array:
    """The smallest part of the zone from the unit square, with its mirror lines and its edge along the sides."""
    u, v = uv.T
    if not plates.cell.mirrored:  # reciprocity alone: half of the zone
        return np.column_stack([u / 2, v - 0.5]) @ ([[1, 1], [1, -1]] if plates.cell.glide else np.eye(2))
    if plates.cell.glide:
        v = v / 2 if plates.cell.fourfold else v
        return np.column_stack([u * (1 - v), u * v])
    return np.column_stack([u, u * v if plates.cell.fourfold else v]) / 2


def first_gap(basis: Basis) -> tuple[Array, float]:
    """The two edges as k, and the worse one's relative error; NaN if no gap is wider than its error."""
    plates = basis.plates
    shape = (9, 5) if plates.cell.fourfold else (9, 9) if plates.cell.mirrored else (7, 13)
    grid = np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in shape), indexing="ij"), axis=-1)
    turns, searched = _zone(plates, grid.reshape(-1, 2)), 0
    for count in _BAND_COUNTS:
        spectrum, values = _survey(basis, turns, count)
        for band in range(searched + 1, count):
            if found := _gap_above(spectrum, basis, band, grid, values):
                return found
        searched = count - 1
    return np.full(2, np.nan), np.nan


def _survey(basis: Basis, turns: Array, count: int) -> tuple[Spectrum, Array]:
    """The lowest `count` bands of each family on a grid, from a model that has met them at the corners."""
    corners = _zone(basis.plates, np.array(_CORNERS[basis.plates.cell.mirrored]))
    for rise in 1.25 * 1.4 ** np.arange(6):
        spectrum = Spectrum(basis, rise * shorted_resonances(basis.plates, turns, count, False).max(), both=False)
        spectrum.teach(corners, count)
        values = spectrum.estimate(turns, count)
        if np.isfinite(np.sort(values, axis=1)[:, :count]).all():
            return spectrum, values
    raise ArithmeticError("the bands were not found")


def _gap_above(spectrum: Spectrum, basis: Basis, band: int, grid: Array, values: Array) -> tuple[Array, float] | None:
    plates, tolerance = basis.plates, basis.tolerance
    families = 1 if plates.cell.glide else 2
    guess = values.reshape(len(values), families, -1)[..., : band + 1].reshape(len(values), -1)
    for attempt in range(4):
        lower, upper = np.sort(guess, axis=1).T[band - 1 : band + 1]
        if upper.min() < 0.99 * lower.max():
            return None
        (at_lower, at_upper), climbed, spread = _climb(spectrum, basis, band, grid, guess)
        if climbed[1] < 0.99 * climbed[0]:
            return None
        edges, errors = spectrum.certify(_zone(plates, np.array([at_lower, at_upper])), np.array([band, band + 1]))
        # If checking moved an edge, the model has grown, and the edge may now lie elsewhere.
        moved = float(np.abs(edges / climbed - 1).max())
        if moved < tolerance / 4 or attempt == 3:
            error = float(errors.max()) + spread + moved
            return (edges, error) if edges[1] > edges[0] * (1 + 2 * error) else None
        guess = spectrum.estimate(_zone(plates, grid.reshape(-1, 2)), band + 1, guess)
    return None


def _climb(spectrum: Spectrum, basis: Basis, band: int, grid: Array, values: Array) -> tuple[list[Array], Array, float]:
    """A pattern search for the highest point of a band and the lowest of the next: places, values and precision."""
    signs, places, starts = np.array([1, -1]), grid.reshape(-1, 2), []

    def heights(k: Array) -> Array:
        return np.sort(k, axis=-1)[..., band - 1 : band + 1] * signs

    for side, height in enumerate(heights(values).T):
        near = height > height.max() - 0.03 * abs(height.max())
        peaks = np.flatnonzero(near & (height >= maximum_filter(height.reshape(grid.shape[:2]), 3).ravel()))
        peaks = peaks[np.unique(-np.round(height[peaks], 9), return_index=True)[1]]
        starts += [(side, peak) for peak in peaks[:3]]
    side, start = np.array(starts).T
    centre, guess, best = places[start], values[start], heights(values)
    step, spread = np.tile(grid[1, 1] / 2, (side.size, 1)), np.full(side.size, np.inf)
    for _ in range(30):
        if not (active := np.flatnonzero(spread > basis.tolerance / 4)).size:
            break
        trial = np.clip(centre[active, None] + step[active, None] * _AROUND, 0, 1)
        k = spectrum.estimate(_zone(basis.plates, trial.reshape(-1, 2)), band + 1, guess[active].repeat(9, axis=0))
        places, best = np.vstack([places, trial.reshape(-1, 2)]), np.vstack([best, heights(k)])
        rows = np.arange(active.size)
        height = heights(k).reshape(-1, 9, 2)[rows, :, side[active]]
        pick = np.where(height.max(axis=1) > height[:, 4] + 1e-9, height.argmax(axis=1), 4)
        centre[active], guess[active] = trial[rows, pick], k.reshape(active.size, 9, -1)[rows, pick]
        step[active] /= np.where(pick == 4, 3, 1.3)[:, None]
        spread[active] = np.where(pick == 4, np.ptp(height, axis=1) / np.abs(height[:, 4]) / 2, np.inf)
        if -best[:, 1].max() < 0.99 * best[:, 0].max():
            break
    return [places[i] for i in best.argmax(axis=0)], best.max(axis=0) * signs, float(min(spread.max(), 0.01))

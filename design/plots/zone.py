"""The Brillouin zone: the path round its edge, and the gaps between bands.

The bands of a glide cell are stored with both families together. They repeat every 360°, as a mirror cell's do, so
both have the same rectangular zone.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...catalog.symmetry import cell_symmetries
from ...solvers.arrays import Array
from .cut import Cut

PHASES = ("phase_x", "phase_y")
CORNERS = {"Γ": (0, 0), "X": (180, 0), "M": (180, 180), "Y": (0, 180)}


class ZonePath(NamedTuple):
    phases: Array
    """A row for each point."""
    distance: Array
    """From the start, in rad/mm."""
    corners: list[tuple[str, float]]


def reaches_the_edge(cut: Cut) -> bool:
    return all(cut.varying[name][0] <= 0 and cut.varying[name][-1] >= 180 for name in PHASES)


def wavevectors(cut: Cut, phases: Array) -> Array:
    """In rad/mm, for rows of both phases."""
    setting = cut.setting
    return np.radians(phases) / [setting.get(f"period_{axis}") or setting["period"] for axis in "xy"]


def _symmetry(cut: Cut) -> tuple[bool, bool]:
    """Whether the cell has a mirror plane, and whether it is fourfold."""
    if "shape" not in cut.setting:
        return False, False
    mirror, fourfold = cell_symmetries({name: np.array([value]) for name, value in cut.setting.items()})
    return bool(mirror.all()), bool(fourfold.all())


def covers_the_zone(cut: Cut) -> bool:
    """Whether the phases that vary stand for every direction. With no symmetry but reciprocity, that takes half."""
    if not (set(PHASES) <= set(cut.varying) and reaches_the_edge(cut)):
        return False
    return any(_symmetry(cut)) or any(np.ptp(cut.varying[name]) >= 360 for name in PHASES)


def edge_path(cut: Cut) -> ZonePath:
    """Round the triangle if the cell has a square's symmetry, and else round the quarter, through the grid's lines."""
    names = "ΓXMΓ" if all(_symmetry(cut)) else "ΓXMYΓ"
    legs = [np.zeros((1, 2))]
    for start, stop in pairwise(np.array([CORNERS[name] for name in names])):
        crossed = np.concatenate([[0, 180], *(cut.varying[PHASES[axis]] for axis in np.flatnonzero(start != stop))])
        steps = np.unique(crossed[(crossed >= 0) & (crossed <= 180)])[:: 1 if stop.sum() > start.sum() else -1]
        legs.append(np.where(start == stop, start, steps[1:, None]))
    phases = np.vstack(legs)
    distance = np.r_[0, np.hypot(*np.diff(wavevectors(cut, phases), axis=0).T).cumsum()]
    ends = np.cumsum([len(leg) for leg in legs]) - 1
    return ZonePath(phases, distance, list(zip(names, distance[ends].tolist(), strict=True)))


def band_gaps(bands: Mapping[int, Mapping[str, Array]]) -> Iterator[tuple[float, float]]:
    """The frequencies between consecutive bands, from each band's look-up on a grid of phases."""
    for number, lower in bands.items():
        upper = bands.get(number + 1)
        if upper is None or np.isnan([lower["frequency"], upper["frequency"]]).any():
            continue
        top, above = _extreme(lower, lower["frequency"].argmax())
        bottom, below = _extreme(upper, upper["frequency"].argmin())
        if bottom - top > above + below:
            yield top, bottom


def _extreme(band: Mapping[str, Array], place: np.intp) -> tuple[float, float]:
    """A band's edge and its doubt. Bands that cross between two nodes seem apart by up to half a step of each."""
    frequency = band["frequency"]
    index = np.unravel_index(place, frequency.shape)
    edge, step = float(frequency[index]), 0.0
    for axis, at in enumerate(index):
        beside = frequency[(*index[:axis], slice(max(at - 1, 0), at + 2), *index[axis + 1 :])]
        step = max(step, float(np.abs(beside - edge).max()))
    return edge, 0.6 * step + edge * float(np.nan_to_num(band["error"][index]))

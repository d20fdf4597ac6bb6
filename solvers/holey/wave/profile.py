"""The lowest band along rays from the zone's centre: a few modes on each, and the top where it turns over."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from ...arrays import Array
from .fundamental import lens_modes
from .reduced import ReducedSystem
from .roots import Modes, blank_modes, ray_frequencies, wavenumbers
from .system import Plates

# Shares of the way to the zone's edge. Off the zone's axes the band goes on rising a little past the edge.
_SCANNED = np.array([0.25, 0.45, 0.6, 0.72, 0.82, 0.9, 0.96, 1.0, 1.04])
_BEYOND = np.array([1.12, 1.25, 1.45])


class Top(NamedTuple):
    """A maximum along a ray, round which k = `k` - `curvature` (β - `beta`)²."""

    k: float
    beta: float
    curvature: float


class Profile(NamedTuple):
    modes: Modes
    """In the zone, by rising β and k. The last is the highest that is asked for, or that there is."""
    top: Top | None
    """Set only where the band ends below the highest k asked for."""

    def rough_index(self, beta: float, static: float) -> float:
        """Roughly, and rather too high, at a β below the last."""
        modes = self.modes
        return float(np.sqrt(np.interp(beta**2, [0, *modes.beta**2], [static**2, *(modes.beta / modes.k) ** 2])))

    def guess(self, k: Array, static: float) -> Array:
        """β at each k, from a cubic spline of the frequency."""
        modes = self.modes
        beta = np.concatenate([[0], modes.beta])
        spline = CubicHermiteSpline(beta, [0, *modes.k], [1 / static, *modes.speed])
        dense = np.interp(np.linspace(0, beta.size - 1, 60 * beta.size), np.arange(beta.size), beta)
        return np.interp(k, np.maximum.accumulate(spline(dense)), dense)


def zone_edges(plates: Plates, rays: Array) -> Array:
    """How far each ray runs in the lens mode's zone. A glide cell's is that of its even harmonics alone."""
    cell = plates.cell
    return 1 / np.maximum.reduce(np.abs(rays).dot(_zone_walls(cell.period_x, cell.period_y, cell.glide)), 1)


@lru_cache(maxsize=16)
def _zone_walls(period_x: float, period_y: float, glide: bool) -> Array:
    """A column for each wall: its normal over its distance."""
    vectors = 2 * np.pi * np.array([(1, 1), (2, 0), (0, 2)] if glide else [(1, 0), (0, 1)]) / (period_x, period_y)
    return 2 * vectors.T / (vectors**2).sum(axis=1)


def profiles(reduced: ReducedSystem, rays: Array, static: Array, highest: float, precision: float) -> list[Profile]:
    """Each ray up to the wavenumber `highest`. If the band reaches that, the profile has that mode alone."""
    edges, k = zone_edges(reduced.system.plates, rays), np.full(len(rays), highest)
    last = blank_modes(reduced, len(rays))
    if (i := np.flatnonzero(static * k < edges)).size:
        last[i] = lens_modes(reduced.section, k[i], rays[i], static[i], edges[i], precision)[0]
    if (i := np.flatnonzero(np.isnan(last.beta))).size:
        last[i] = wavenumbers(reduced, k[i], rays[i], 1.05 * static[i] * highest, edges[i], precision)
    through = np.isfinite(last.beta) & (last.speed > 0)
    found = {int(i): Profile(last[i : i + 1], None) for i in np.flatnonzero(through)}
    if not through.all():
        ending = np.flatnonzero(~through)
        scanned = _to_the_top(reduced, rays[ending], static[ending], edges[ending], precision)
        found |= dict(zip(ending.tolist(), scanned, strict=True))
    return [found[i] for i in range(len(rays))]


def _scan(reduced: ReducedSystem, rays: Array, beta: Array, guess: Array) -> list[Modes]:
    count = beta.shape[1]
    modes = ray_frequencies(reduced, beta.ravel(), rays.repeat(count, axis=0), guess.ravel(), 1e-3)
    # Above the system's top a band is as good as infinite.
    modes.beta, modes.k = beta.ravel(), np.nan_to_num(modes.k, nan=np.inf)
    return [modes[start : start + count] for start in range(0, beta.size, count)]


def _joined(first: Modes, second: Modes) -> Modes:
    both = Modes.joined([first, second])
    return both[np.unique(both.beta, return_index=True)[1]]


def _rising(modes: Modes) -> Modes:
    """Those that are higher than all before them."""
    return modes[np.isfinite(modes.k) & (modes.k >= np.maximum.accumulate(np.nan_to_num(modes.k, posinf=0)))]


def _to_the_top(reduced: ReducedSystem, rays: Array, static: Array, edges: Array, precision: float) -> list[Profile]:
    beta = np.outer(edges, _SCANNED)
    scans = _scan(reduced, rays, beta, beta / static[:, None] * (1 - 0.2 * _SCANNED**2))
    if still := [i for i, scan in enumerate(scans) if scan.speed[-1] > 0 and scan.k[-2] >= scan.k[:-2].max()]:
        guess = np.outer([scans[i].k[-1] for i in still], np.ones(_BEYOND.size))
        for i, more in zip(still, _scan(reduced, rays[still], np.outer(edges[still], _BEYOND), guess), strict=True):
            scans[i] = _joined(scans[i], more)

    # Each round halves a bracket of the maximum, or better, until the tangents at its ends meet just above it.
    tops: list[Top | None] = [None] * len(rays)
    active = list(range(len(rays)))
    for _ in range(40):
        steps = {i: step for i in active if (step := _next_step(scans[i], edges[i], precision))}
        for i, (top, _) in steps.items():
            tops[i] = top
        active = [i for i, (_, beta) in steps.items() if beta]
        if not active:
            break
        beta, guess = np.array([(steps[i][1], steps[i][0].k) for i in active]).T[:, :, None]
        for i, more in zip(active, _scan(reduced, rays[active], beta, guess), strict=True):
            scans[i] = _joined(scans[i], more)
    return [Profile(_in_zone(scan, edge), top) for scan, edge, top in zip(scans, edges, tops, strict=True)]


def _in_zone(scan: Modes, edge: float) -> Modes:
    return _rising(scan[scan.beta <= edge * (1 + 1e-9)])


def _next_step(scan: Modes, edge: float, precision: float) -> tuple[Top, float] | None:
    """The best estimate of the maximum next to the zone's highest mode, and the β to try next or 0."""
    best = int(np.argmax(np.where(scan.beta <= edge * (1 + 1e-9), scan.k, 0)))
    falling = np.flatnonzero(~(scan.speed[best:] > 0))
    if not falling.size or not (right := best + int(falling[0])):
        return None
    (b0, b1), (k0, k1), (s0, s1) = (values[right - 1 : right + 1] for values in (scan.beta, scan.k, scan.speed))
    if not s0 > 0 >= s1:
        return None
    width = b1 - b0
    flat, crossing = b0 + width * s0 / (s0 - s1), b0 + (k1 - k0 - s1 * width) / (s0 - s1)
    top = Top(max(k0, k1), b0 if k0 > k1 else b1, (s0 - s1) / (2 * width))
    if min(s0, -s1) * width < precision**2 * 100 * top.k:
        return top, 0
    # On a parabola the tangents cross midway, and the slope is linear. At a sharp bend they cross at the bend.
    smooth = abs(crossing - b0 - width / 2) < 0.1 * width
    return top, float(np.clip(flat if smooth else crossing, b0 + width / 100, b1 - width / 100))

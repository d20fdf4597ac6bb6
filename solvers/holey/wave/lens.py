"""The lens mode over frequencies × directions, on one basis."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .evanescent import STRONGEST, Stopbands
from .model import Model
from .profile import Profile, profiles, zone_edges
from .roots import Modes, blank_modes, wavenumbers
from .setting import Basis

_ROUNDS = 8


class Plane(NamedTuple):
    """Over frequencies × directions, flattened. All are NaN where they are undefined."""

    modes: Modes
    vectors: Array
    """The columns that `modes.vector` combines."""
    error: Array
    """Of β, relatively."""
    plain_error: Array
    """Of k at that β, which does not grow toward the band's top."""
    attenuation: Array


def lens_plane(basis: Basis, k: Array, rays: Array, static: Array) -> Plane:
    """`k` ascends, and `static` is each ray's static index."""
    edges, precision = zone_edges(basis.plates, rays), basis.tolerance / 10
    # The lowest band and its stopband end near the first resonances with the aperture shorted.
    highest = min(k[-1], 1.5 * (edges / np.minimum(static, 1)).max(), 3 * basis.lowest_hole_resonance)
    model = Model(basis.system(1, 1.02 * highest), basis.tolerance, low_degree=1)
    expected = _seed(model, rays, static, edges, (k[0], highest))

    found, doubt, tops, stopbands, strongest = [], np.inf, {}, None, STRONGEST[basis.plates.cell.glide]
    for attempt in range(_ROUNDS):
        model.grow()
        found, stopbands = profiles(model.reduced, rays, static, highest, k.size > 1, precision), None
        doubt, passed = _examine(model, found, rays, (k[0], highest), attempt, basis.tolerance)
        tops = {i: profile.top for i, profile in enumerate(found) if profile.top and profile.top.k < highest}
        if tops and attempt == 0 and not expected:
            for i in {min(tops), max(tops)}:
                model.seed(min(1.3 * tops[i].k, highest), 0.9 * tops[i].beta * rays[i])
        elif tops and passed and k[0] <= highest:
            stopbands = Stopbands(model, list(tops.values()), rays[list(tops)], k[k <= highest][-1], strongest)
            if stopbands.doubt() < 5 * basis.tolerance:
                break
            stopbands, strongest = None, strongest * (0.75 if attempt > 2 else 1)
        elif passed:
            break

    modes = _fill(model, found, k, rays, static, precision)
    bound = model.truncation(modes.vector) + 2 * doubt * (np.abs(modes.vector) ** 2).sum(axis=1)
    bound += model.system.cut_error * np.abs(modes.k * modes.by_k)
    attenuation = np.full((k.size, len(rays)), np.nan)
    if stopbands:
        attenuation[:, list(tops)] = stopbands.attenuation(k, basis.tolerance)
    attenuation = np.where(np.isfinite(modes.beta), 0, attenuation.ravel())
    error, plain_error = (bound / np.abs(slope) for slope in (modes.beta * modes.by_beta, modes.k * modes.by_k))
    return Plane(modes, model.vectors, error, plain_error, attenuation)


def _seed(model: Model, rays: Array, static: Array, edges: Array, span: tuple[float, float]) -> bool:
    """Seed where the static index puts the modes. Returns whether it puts some past the zone's edge."""
    lowest, highest = span
    beta = np.minimum(1.1 * static * highest, edges)
    k, ending = np.minimum(highest, 0.9 * beta / static), np.flatnonzero(beta == edges)
    between = {len(rays) // 2} if model.system.plates.cell.mirrored else {len(rays) // 3, 2 * len(rays) // 3}
    for i in {0, len(rays) - 1} | (between if len(rays) > 2 and not ending.size else set()):
        model.seed(float(k[i] if beta[i] == edges[i] else highest), beta[i] * rays[i])
    if lowest < 0.7 * highest:
        middle, share = len(rays) // 2, max(lowest / highest, 0.2)
        model.seed(float(share * k[middle]), share * beta[middle] * rays[middle])
    # The evanescent field is made of the responses inside the stopband, which no real mode shows.
    for i in {*ending[:1], *ending[-1:]}:
        model.seed(min(1.25 * float(k[i]), highest), 0.9 * edges[i] * rays[i])
    return bool(ending.size)


def _examine(
    model: Model, found: list[Profile], rays: Array, span: tuple[float, float], attempt: int, tolerance: float
) -> tuple[float, bool]:
    """Check some modes, other ones at each attempt. Returns their worst doubt per energy, and whether that will do."""
    last, doubt, passed = len(rays) - 1, 0.0, True
    tests = {(0, -1), (last, -1), (last * (1 + attempt % 3) // 4, -2 - attempt % 2), (last * (3 - attempt % 3) // 4, 0)}
    for i, place in sorted({(i, place % max(found[i].modes.k.size, 1)) for i, place in tests}):
        modes = found[i].modes
        if not modes.k.size or (place < modes.k.size - 1 and modes.k[place + 1] < span[0]):
            continue
        check = model.check(modes.k[place], modes.beta[place] * rays[i])
        doubt = max(doubt, check.doubt / max(check.energy, 1e-30) if check.counted else np.inf)
        passed &= check.counted and check.doubt < tolerance / 12 * abs(modes.k[place] * modes.by_k[place])
    return doubt, passed


def _fill(model: Model, found: list[Profile], k: Array, rays: Array, static: Array, precision: float) -> Modes:
    modes = blank_modes(model.reduced, k.size * len(rays))
    guess, limit = np.full((2, k.size, len(rays)), np.nan)
    edges = zone_edges(model.system.plates, rays)
    for i, profile in enumerate(found):
        known = profile.modes
        if known.k.size and known.k[-1] == k[-1]:
            modes[np.array([(k.size - 1) * len(rays) + i])] = known[-1:]
        reached = np.isnan(modes.k[i :: len(rays)]) & (k <= (known.k[-1] if profile.top else model.system.top))
        if reached.any():
            guess[reached, i] = profile.guess(k[reached], static[i]) if known.k.size else static[i] * k[reached]
            limits = np.append(known.beta, known.beta[-1] if profile.top else edges[i])
            limit[reached, i] = limits[np.searchsorted(known.k, k[reached] * (1 + 1e-5))]
    point, ray = np.nonzero(np.isfinite(guess))
    if point.size:
        places = point, ray
        modes[point * len(rays) + ray] = wavenumbers(
            model.reduced, k[point], rays[ray], guess[places], limit[places], precision
        )
    return modes

"""The lens mode over frequencies × directions, on one basis."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .evanescent import STRONGEST, Stopbands
from .fundamental import lens_modes
from .model import Model
from .passband import SMOOTH_SHARE, passband
from .profile import Profile, profiles, zone_edges
from .roots import Modes, blank_modes, wavenumbers
from .setting import Basis
from .system import System
from .truncation import truncation

_ROUNDS = 8
_FEW = 2
"""Up to this many points are solved on the whole basis, which is quicker than reducing it."""


class Plane(NamedTuple):
    """Over frequencies × directions, flattened. All are NaN where they are undefined."""

    modes: Modes
    vectors: Array | None
    """The columns that `modes.vector` combines, unless that is on the whole basis."""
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
    system = basis.system(1, 1.02 * highest)
    if k.size * len(rays) <= _FEW and highest == k[-1] and (plane := _directly(system, k, rays, static, precision)):
        return plane
    model = Model(system, basis.tolerance, low_degree=1)
    expected = _seed(model, rays, static, edges, (k[0], highest))

    found, doubt, tops, stopbands, strongest = [], np.inf, {}, None, STRONGEST[basis.plates.cell.glide]
    for attempt in range(_ROUNDS):
        model.grow()
        found, stopbands = profiles(model.reduced, rays, static, highest, precision), None
        doubt, passed = _examine(model, found, rays, static, (k[0], highest), attempt, basis.tolerance)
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

    modes, series_error = _fill(model, found, k, rays, static, precision)
    bound = truncation(system.aperture, model.coordinates(modes.vector))
    bound += 2 * doubt * (np.abs(modes.vector) ** 2).sum(axis=1)
    attenuation = np.full((k.size, len(rays)), np.nan)
    if stopbands:
        attenuation[:, list(tops)] = stopbands.attenuation(k, basis.tolerance)
    attenuation = np.where(np.isfinite(modes.beta), 0, attenuation.ravel())
    return Plane(modes, model.vectors, *_errors(modes, bound, system.cut_error + series_error), attenuation)


def _errors(modes: Modes, of_eigenvalue: Array, of_k: Array | float) -> tuple[Array, Array]:
    """Of β and of k, relatively, from a bound on the eigenvalue and a relative one on k."""
    plain = of_eigenvalue / np.abs(modes.k * modes.by_k) + of_k
    return plain * np.abs(modes.k * modes.by_k / (modes.beta * modes.by_beta)), plain


def _directly(system: System, k: Array, rays: Array, static: Array, precision: float) -> Plane | None:
    """Each point by itself on the whole basis, if all are plain roots."""
    edges, found, coordinates = zone_edges(system.plates, rays), [], []
    if (static * k[-1] >= edges).any():
        return None
    for i, j in np.ndindex(k.size, len(rays)):
        point = k[[i]], rays[[j]], static[[j]], edges[[j]]
        mode, last = lens_modes(lambda q: system.section(q[0]), *point, precision)
        if np.isnan(mode.beta[0]):
            return None
        found.append(mode)
        coordinates.append(last.coordinates)
    modes = Modes.joined(found)
    bound = truncation(system.aperture, np.vstack(coordinates))
    return Plane(modes, None, *_errors(modes, bound, system.cut_error), np.zeros(len(found)))


def _seed(model: Model, rays: Array, static: Array, edges: Array, span: tuple[float, float]) -> bool:
    """Seed where the static index puts the modes. Returns whether it puts some past the zone's edge."""
    lowest, highest = span
    beta = np.minimum(1.1 * static * highest, edges)
    k, ending = np.minimum(highest, 0.9 * beta / static), np.flatnonzero(beta == edges)
    for i in set(_spread(rays, 1 if ending.size else None)[::2]):
        model.seed(float(k[i] if beta[i] == edges[i] else highest), beta[i] * rays[i])
    if lowest < 0.7 * highest:
        middle, share = len(rays) // 2, max(lowest / highest, 0.2)
        model.seed(float(share * k[middle]), share * beta[middle] * rays[middle])
    # The evanescent field is made of the responses inside the stopband, which no real mode shows.
    for i in {*ending[:1], *ending[-1:]}:
        model.seed(min(1.25 * float(k[i]), highest), 0.9 * edges[i] * rays[i])
    return bool(ending.size)


def _spread(rays: Array, sectors: int | None = None) -> list[int]:
    """Rays at the ends and the middles of equal sectors: by default, as few as are no wider than 50°."""
    angles = np.arctan2(rays[:, 1], rays[:, 0])
    count = sectors or int(np.ptp(angles) / np.deg2rad(50)) + 1
    return np.abs(np.linspace(angles.min(), angles.max(), 2 * count + 1)[:, None] - angles).argmin(axis=1).tolist()


def _examine(
    model: Model,
    found: list[Profile],
    rays: Array,
    static: Array,
    span: tuple[float, float],
    attempt: int,
    tolerance: float,
) -> tuple[float, bool]:
    """Check some modes, other ones at each attempt. Returns their worst doubt per energy, and whether that will do."""
    last, doubt, passed = len(rays) - 1, 0.0, True
    spread, edges = _spread(rays), zone_edges(model.system.plates, rays)
    ends = np.array([profile.modes.beta.max(initial=0) for profile in found])
    # Each test is a ray, and a share of its last β. The seeds were at the sectors' ends, and are blind to a band's top.
    tests = {(i, 1.0) for i in spread[1::2]} | {(last * (attempt % 2), 0.65)}
    if attempt or any(profile.top for profile in found) or (ends > 0.75 * edges).any():
        tests = {(0, 1.0), (last, 1.0), (last * (3 - attempt % 3) // 4, 0.3)}
        tests |= {(i, 0.94 - 0.1 * (attempt % 2)) for i in _spread(rays, len(spread) - 1)[1::2][attempt % 2 :: 2]}
    for i, share in sorted(tests):
        modes, beta = found[i].modes, share * ends[i]
        if not beta:
            continue
        k = beta / found[i].index(beta, static[i])
        if share < 1 and 1.2 * k < span[0]:
            continue
        check, near = model.check(k, beta * rays[i]), modes[np.searchsorted(modes.beta, [beta])]
        per_energy = check.doubt / max(check.energy, 1e-30) if check.counted else np.inf
        doubt = max(doubt, per_energy)
        allowed = tolerance / 12 * abs(near.k[0] * near.by_k[0])
        passed &= check.counted and per_energy * np.linalg.norm(near.vector) ** 2 < allowed
    return doubt, passed


def _fill(
    model: Model, found: list[Profile], k: Array, rays: Array, static: Array, precision: float
) -> tuple[Modes, Array]:
    """The modes, and the relative error in k of those that come from a series."""
    modes, series_error = blank_modes(model.reduced, k.size * len(rays)), np.zeros(k.size * len(rays))
    edges = zone_edges(model.system.plates, rays)
    ends = np.minimum([profile.modes.beta.max(initial=0) for profile in found], SMOOTH_SHARE * edges)
    indices = np.array([profile.index(end, n) for profile, end, n in zip(found, ends, static, strict=True)])
    if (smooth := np.flatnonzero((k[:, None] * indices < ends).sum(axis=0) > 2)).size:
        places = (np.arange(k.size)[:, None] * len(rays) + smooth).ravel()
        along = (values[smooth] for values in (rays, static, ends, indices))
        modes[places], series_error[places] = passband(model.reduced, k, *along, precision)
    guess, limit = np.full((2, k.size, len(rays)), np.nan)
    for i, profile in enumerate(found):
        known, place = profile.modes, (k.size - 1) * len(rays) + i
        if known.k.size and known.k[-1] == k[-1] and np.isnan(modes.k[place]):
            modes[place : place + 1] = known[-1:]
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
    return modes, series_error

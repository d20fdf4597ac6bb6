"""The lens mode at every frequency and direction of a plane, from its rays' profiles."""

import numpy as np

from ...arrays import Array
from .passband import SMOOTH_SHARE, passband
from .profile import Profile, zone_edges
from .reduced import ReducedSystem
from .roots import Modes, blank_modes, wavenumbers


def fill(
    reduced: ReducedSystem, found: list[Profile], k: Array, rays: Array, static: Array, precision: float
) -> tuple[Modes, Array]:
    """The modes over k × rays, flattened, and the relative error in k of those that come from a series."""
    modes, series_error = blank_modes(reduced, k.size * len(rays)), np.zeros(k.size * len(rays))
    edges = zone_edges(reduced.system.plates, rays)
    ends = np.minimum([profile.modes.beta.max(initial=0) for profile in found], SMOOTH_SHARE * edges)
    indices = np.array([profile.rough_index(end, n) for profile, end, n in zip(found, ends, static, strict=True)])
    if (some := np.flatnonzero((k[:, None] * indices < ends).sum(axis=0) > 2)).size:
        places = (np.arange(k.size)[:, None] * len(rays) + some).ravel()
        modes[places], series_error[places] = passband(
            reduced, k, rays[some], static[some], ends[some], indices[some], precision
        )

    # What the series does not reach is found point by point, within a bracket.
    guess, limit = np.full((2, k.size, len(rays)), np.nan)
    for i, profile in enumerate(found):
        known, place = profile.modes, (k.size - 1) * len(rays) + i
        if known.k.size and known.k[-1] == k[-1] and np.isnan(modes.k[place]):
            modes[place : place + 1] = known[-1:]
        reached = np.isnan(modes.k[i :: len(rays)]) & (k <= (known.k[-1] if profile.top else reduced.system.top))
        if reached.any():
            guess[reached, i] = profile.guess(k[reached], static[i]) if known.k.size else static[i] * k[reached]
            limits = np.append(known.beta, known.beta[-1] if profile.top else edges[i])
            limit[reached, i] = limits[np.searchsorted(known.k, k[reached] * (1 + 1e-5))]
    point, ray = np.nonzero(np.isfinite(guess))
    if point.size:
        places = point, ray
        modes[point * len(rays) + ray] = wavenumbers(
            reduced, k[point], rays[ray], guess[places], limit[places], precision
        )
    return modes, series_error

"""The lens mode over frequencies × directions on one basis, at one depth after another."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .evanescent import STRONGEST, Stopbands
from .filling import fill
from .fundamental import lens_modes
from .model import Model
from .profile import profiles, zone_edges
from .roots import Modes
from .setting import Basis
from .system import System
from .training import Training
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


class LensPlanes:
    """`k` ascends. Ask for rising depths: each keeps the gap's sums and the reduced basis of the one before."""

    def __init__(self, k: Array, rays: Array) -> None:
        self._k, self._rays = k, rays
        self._system: System | None = None
        self._training: Training | None = None

    def solve(self, basis: Basis, static: Array) -> Plane:
        """`static` is each ray's static index."""
        k, rays, highest = self._k, self._rays, _highest(basis, self._k, self._rays, static)
        if self._system and self._system.plates.cell == basis.plates.cell and 1.01 < self._system.top / highest < 1.2:
            self._system = self._system.at_depth(basis.plates.depth)
        else:
            self._system, self._training = basis.system(1, 1.02 * highest), None
        system, few = self._system, k.size * len(rays) <= _FEW and k[-1] == highest
        if few and (plane := _directly(system, k, rays, static[None].repeat(k.size, 0), basis.tolerance)):
            return plane
        if self._training and self._training.model.serves(system):
            self._training.move(system, static, (k[0], highest))
        else:
            self._training = Training(Model(system, basis.tolerance, low_degree=1), rays, static, (k[0], highest))
            self._training.seed()
            self._training.grow()
        return _reduced(self._training, k, rays, static, highest, basis.tolerance, evanescent=True)


def refined_plane(basis: Basis, k: Array, rays: Array, static: Array, coarse: Array) -> Plane:
    """For the points of k × rays at which `coarse` has an index from a smaller basis. The others may be left out."""
    system, (row, column) = basis.system(1, 1.02 * k[-1]), np.nonzero(np.isfinite(coarse))
    if row.size <= _FEW + 1 and (plane := _directly(system, k, rays, coarse, basis.tolerance)):
        return plane
    training = Training(Model(system, basis.tolerance, low_degree=1), rays, static, (k[0], k[-1]))
    for i in {0, row.size - 1, column.argmin(), column.size - 1 - column[::-1].argmax()}:
        training.model.seed(float(k[row[i]]), k[row[i]] * coarse[row[i], column[i]] * rays[column[i]])
    training.grow()
    plane = _reduced(training, k, rays, static, k[-1], basis.tolerance, evanescent=False)
    if np.isnan(plane.error[row * len(rays) + column]).any():  # the band's top has moved below a point
        return _reduced(training, k, rays, static, k[-1], basis.tolerance, evanescent=True)
    return plane


def _highest(basis: Basis, k: Array, rays: Array, static: Array) -> float:
    """The lowest band and its stopband end near the first resonances with the aperture shorted."""
    edges = zone_edges(basis.plates, rays) / np.minimum(static, 1)
    return min(k[-1], 1.5 * np.maximum.reduce(edges), 3 * basis.lowest_hole_resonance)


def _directly(system: System, k: Array, rays: Array, guess: Array, tolerance: float) -> Plane | None:
    """On the whole basis, each point of k × rays at which the index has a guess; None unless all are plain roots."""
    edges, found, bounds = zone_edges(system.plates, rays), [], []
    if np.count_nonzero(guess * k[:, None] >= edges):
        return None
    (asked,) = np.isfinite(guess).ravel().nonzero()
    for i, j in (divmod(point, len(rays)) for point in asked.tolist()):
        point = k[i : i + 1], rays[j : j + 1], guess[i, j : j + 1], edges[j : j + 1]
        mode, last = lens_modes(lambda q: system.section(q[0]), *point, tolerance / 10)
        if np.isnan(mode.beta[0]):
            return None
        found.append(mode)
        bounds.append(truncation(system.aperture, last.coordinates))
    modes, bound = found[0], bounds[0]
    if guess.size > 1:
        modes, bound = Modes.blank(guess.size, modes.vector), np.full(guess.size, np.nan)
        modes[asked], bound[asked] = Modes.joined(found), np.concatenate(bounds)
    return Plane(modes, None, *_errors(modes, bound, system.cut_error), 0 * bound)


def _reduced(
    training: Training, k: Array, rays: Array, static: Array, highest: float, tolerance: float, evanescent: bool
) -> Plane:
    """On a reduced basis, which grows until the whole system agrees with it."""
    model, precision = training.model, tolerance / 10
    found, tops, stopbands, strongest = [], {}, None, STRONGEST[model.system.plates.cell.glide]
    for attempt in range(_ROUNDS):
        if attempt:
            training.grow()
        found, stopbands = profiles(model.reduced, rays, static, highest, precision), None
        tops = {i: profile.top for i, profile in enumerate(found) if profile.top and profile.top.k < highest}
        if (evanescent and training.seed_stopbands(tops)) or not training.examine(found, attempt, tolerance):
            continue
        if not (tops and evanescent) or k[0] > highest:
            break
        stopbands = Stopbands(model, list(tops.values()), rays[list(tops)], k[k <= highest][-1], strongest)
        if stopbands.doubt() < 5 * tolerance:
            break
        stopbands, strongest = None, strongest * (0.75 if attempt > 2 else 1)

    modes, series_error = fill(model.reduced, found, k, rays, static, precision)
    bound = truncation(model.system.aperture, model.coordinates(modes.vector))
    bound += 2 * training.doubt * (np.abs(modes.vector) ** 2).sum(axis=1)
    attenuation = np.full((k.size, len(rays)), np.nan)
    if stopbands:
        attenuation[:, list(tops)] = stopbands.attenuation(k, tolerance)
    attenuation = np.where(np.isfinite(modes.beta), 0, attenuation.ravel())
    return Plane(modes, model.vectors, *_errors(modes, bound, model.system.cut_error + series_error), attenuation)


def _errors(modes: Modes, of_eigenvalue: Array, of_k: Array | float) -> tuple[Array, Array]:
    """Of β and of k, relatively, from a bound on the eigenvalue and a relative one on k."""
    plain = of_eigenvalue / np.abs(modes.k * modes.by_k) + of_k
    return plain * np.abs(modes.k * modes.by_k / (modes.beta * modes.by_beta)), plain

"""The exact complex wavenumber: follow it at a coarse truncation, then add harmonics until it stops moving."""

from typing import NamedTuple

import numpy as np

from ..arrays import ROUNDING, Array
from .assembly import systems
from .coupling import extreme_reactances, singular
from .following import Start, follow, trust_radius
from .secant import nearest_root, polish
from .settling import NEARLY_REAL, settle
from .spectrum import Spectrum
from .surface import Surface
from .unmodulated import uniform_decay

_MOST_ATTEMPTS = 3


class Roots(NamedTuple):
    """κ = (β - jα)/k0 of a uniform part, NaN where there is none, and the truncation that gave it."""

    wavenumber: Array
    error: Array
    """Of κ, absolute."""
    decay: Array
    """γ without modulation; NaN if the surface guides nothing."""
    truncated: Array
    """The root of the last system, before extrapolation."""
    anchor: Array
    mirror: Array
    order: Array


def exact_roots(surface: Surface, spectrum: Spectrum, tolerance: float) -> Roots:
    decay = uniform_decay(surface, surface.mean)
    index, size = np.hypot(1, decay), surface.size
    if not surface.terms:
        return Roots(index + 0j, 16 * ROUNDING * index, decay, index + 0j, index, np.zeros(size), np.zeros(size, int))
    start = _start(surface, spectrum, index)
    wavenumber, truncated = np.full((2, size), np.nan, complex)
    roots = Roots(wavenumber, np.full(size, np.inf), decay, truncated, index.copy(), *np.zeros((2, size)))
    order = spectrum.first_order(np.nan_to_num(start.spread) / spectrum.step(surface))
    attempts, live = np.zeros(size, int), np.flatnonzero(np.isfinite(start.spread))
    while live.size:
        moved, done = _refine(surface, spectrum, start, roots, live[np.isfinite(truncated[live])], order, tolerance)
        # A root that has never survived a finer truncation was followed at too coarse a one.
        lost = live[~moved[live] & np.isinf(roots.error[live]) & (attempts[live] < _MOST_ATTEMPTS)]
        if lost.size:
            state, roots.mirror[lost], order[lost] = follow(surface.take(lost), spectrum, start.take(lost), order[lost])
            wavenumber[lost], truncated[lost], roots.anchor[lost] = state.root, state.root, state.anchor
            roots.order[lost], moved[lost] = order[lost], True
            attempts[lost] += 1
        live = live[moved[live] & ~done[live]]
        order[live] = spectrum.padded_order(roots.mirror[live], spectrum.next_order(order[live]))
    # A wave that grows was never on the physical sheet.
    unknown = np.isinf(roots.error) | (np.imag(wavenumber) > NEARLY_REAL * np.abs(wavenumber))
    wavenumber[unknown], roots.error[unknown] = np.nan, np.nan
    return roots


def _start(surface: Surface, spectrum: Spectrum, index: Array) -> Start:
    """The spread is NaN where there is nothing to follow."""
    extremes = extreme_reactances(surface, spectrum)
    places = extremes.shape[1]
    repeated = surface.take(np.repeat(np.arange(surface.size), places))
    local = np.hypot(1, np.nan_to_num(uniform_decay(repeated, extremes.reshape(-1, *extremes.shape[2:]))))
    spread = np.abs(local.reshape(-1, places).T - index).max(0)
    return Start(index, np.where(singular(surface, spectrum), np.nan, spread))


def _beating(surface: Surface, spectrum: Spectrum, moved: Array) -> Array:
    """How far a slow beat between periods swings the local κ, where that exceeds the beat's own wavenumber; else 0.

    Harmonic 0 is then one of a dense ladder of equally strong ones, and no root stands out from the others.
    """
    depth = np.minimum(surface.swing / np.abs(surface.mean).max((1, 2)) / (4 * len(surface.terms)), 1)
    swings = {order: moved * depth ** (order - 2) for order in (2, 3, 4)}
    step = spectrum.step(surface)
    return np.max([swing * (2 * spectrum.beat(order) * step < swing) for order, swing in swings.items()], axis=0)


def _refine(
    surface: Surface, spectrum: Spectrum, start: Start, roots: Roots, live: Array, order: Array, tolerance: float
) -> tuple[Array, Array]:
    """Update `roots` at a finer truncation. Returns where that worked, and where no finer one is needed."""
    moved, done = np.zeros((2, surface.size), bool)
    part = surface.take(live)
    radii = trust_radius(part, spectrum, start.root[live], roots.truncated[live])
    for inner, system in systems(part, spectrum, roots.mirror[live], order[live], roots.anchor[live], shared=True):
        points, radius = live[inner], radii[inner]
        coarse, centre = roots.truncated[points], system.centre
        # A jump leaves a tail that falls with the square of the highest harmonic.
        gain = (system.offsets.size / (2 * roots.order[points] + roots.mirror[points] + 1)) ** 2
        root = polish(system, coarse + (roots.wavenumber[points] - coarse) * (1 - 1 / gain), radius).root
        root, anchor, doubt = settle(system, root, radius, np.abs(root - coarse) > 0.01 * np.abs(root - centre))
        if not spectrum.periodic:
            doubt = np.maximum(doubt, _beating(part.take(inner), spectrum, np.abs(root - start.root[points])))
        side, best = root - centre, root
        square = side * side
        if spectrum.periodic and spectrum.jumps:
            square = square + (square - (coarse - centre) ** 2) / (gain - 1)
            side = nearest_root(square, side)
            best = centre + np.where(np.imag(side) > NEARLY_REAL * np.abs(root), -side, side)
        margin = 2 if spectrum.periodic else 3
        change = margin * np.abs(square - (roots.wavenumber[points] - centre) ** 2)
        change += 64 * ROUNDING * np.abs(root) ** 2 + 1e-12 * radius * (np.abs(side) + radius)
        error = change / np.maximum(2 * np.abs(side), np.sqrt(change))
        if not spectrum.smooth:
            # A tail that falls like a power cannot fall this fast: a smaller change is a chance cancellation.
            error = np.maximum(error, np.nan_to_num(roots.error[points], posinf=0) / 40)
        good = np.abs(root - coarse) < radius / 2
        kept = points[good]
        roots.wavenumber[kept], roots.error[kept], roots.truncated[kept] = best[good], (error + doubt)[good], root[good]
        roots.anchor[kept], roots.order[kept], moved[kept] = anchor[good], order[kept], True
        limit = np.maximum(max(tolerance, 1e-13) * np.abs(np.real(root)), doubt)
        done[kept] = (error <= limit)[good]
    return moved, done

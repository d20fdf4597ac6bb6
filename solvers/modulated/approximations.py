"""The paper's effective reactance (15), and its approximate wavenumbers (23), (25) and (31)."""

import numpy as np

from ..arrays import Array
from .amplitudes import leading_row
from .assembly import systems
from .coupling import coupling
from .spectrum import Spectrum, distinct
from .surface import Surface


def terminated_reactance(
    surface: Surface, spectrum: Spectrum, wavenumber: Array, row: Array, harmonics: int | None, tolerance: float
) -> tuple[Array, Array]:
    """Z_eff/jη0 of harmonic 0 in `row` with every other line terminated, and its estimated relative error.

    With `harmonics` it is the paper's own truncation at ± that order, whose error is not estimated.
    """
    result, error = np.full(surface.size, np.nan, complex), np.full(surface.size, np.nan)
    live = np.flatnonzero(np.isfinite(wavenumber))
    mirror, order = np.zeros(surface.size), np.full(surface.size, harmonics or 0)
    if surface.terms and not harmonics:
        mirror[live] = spectrum.mirror(wavenumber[live] / spectrum.step(surface)[live])
        order = spectrum.first_order(np.ones(surface.size))
    electric = np.array(surface.electric)[row]
    while live.size:
        finer = np.full(live.size, np.nan, complex)
        part, invert = surface.take(live), False if harmonics else None
        for inner, system in systems(part, spectrum, mirror[live], order[live], wavenumber[live], invert=invert):
            points, centre = live[inner], system.position(0)
            at, own = wavenumber[points] + 0j, row[points]
            unknown = system.response(at, own)[own, centre, np.arange(inner.size)]
            decay = system.decays(at)[centre]
            sides = [np.broadcast_arrays(*system.sides(decay, kind), decay)[:2] for kind in system.electric]
            given, made = np.where(own == 0, sides[0], sides[-1])
            value = (1 / unknown + made) / given
            finer[inner] = np.where(electric[points] & system.invert, -1 / value, value)
        solved = np.isfinite(finer)
        live, finer = live[solved], finer[solved]
        error[live], result[live] = 2 * np.abs(result[live] / finer - 1) + 1e-14, finer
        if not surface.terms:
            error[live] = 1e-14
        live = live[:0] if harmonics else live[~(error[live] <= max(tolerance, 1e-13))]
        order = spectrum.next_order(order)
    return result, error


def approximate_root(
    surface: Surface, spectrum: Spectrum, decay: Array, method: str, harmonics: int | None, tolerance: float
) -> Array:
    """κ by `method`, from the unmodulated γ. A tensor's effective reactance is that of its stronger polarization."""
    index = np.hypot(1, decay)
    if not surface.terms:
        return index + 0j
    if method == "closed-form":
        return index - 1j * _closed_form(surface, spectrum, decay)
    row = leading_row(surface, decay)
    electric = np.array(surface.electric)[row]
    reactance, _ = terminated_reactance(surface, spectrum, index, row, harmonics, tolerance)
    if method == "effective":
        return np.sqrt(1 + np.where(electric, 1 / reactance, reactance) ** 2)
    return index + decay / index * np.where(electric, decay * (decay * reactance + 1), reactance - decay)


def _closed_form(surface: Surface, spectrum: Spectrum, decay: Array) -> Array:
    """α/k0 by (31), from harmonic -1 of each period. It is 0 where that harmonic is bound."""
    index, total = np.hypot(1, decay), np.zeros(surface.size)
    for ratio in distinct(np.array(spectrum.ratios)):
        strength = np.abs(coupling(surface, spectrum, np.array([-ratio, 0]), False)[:, 0, 0, 0, 1])
        upward = np.maximum(1 - (index - ratio * spectrum.step(surface)) ** 2, 0)
        total += (strength / surface.mean[:, 0, 0]) ** 2 * decay**3 / index * np.sqrt(upward) / (decay**2 + upward)
    return total

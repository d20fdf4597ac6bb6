"""(7) as one scalar equation, wherever the lens mode is the only mode up to its frequency.

Take out the pole of the fundamental TM harmonic, whose projection is p and whose weight is w. What is left, M, is
positive on the flux functions once the potentials are eliminated, and the lens mode's index n solves

    F = (n² - 1)/w - pᴴ M⁻¹ p = 0.

To first order F is the eigenvalue of (7) for the vector M⁻¹p. It is nearly linear in n², and it is NaN wherever M has
a mode or a pole of its own below the frequency. So a root is on the lowest band, and needs no bracket.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import lapack
from ...arrays import Array
from .pencil import Section
from .roots import STEP, Modes

_STEPS = 9


class Residual(NamedTuple):
    """At each point."""

    index2: Array
    value: Array
    pace: Array
    """dF/dn² if the holes' responses were constant."""
    vector: Array
    factors: tuple[Array, Array]
    """In their upper triangles, Cholesky's on the flux functions and on the potentials."""

    @property
    def coordinates(self) -> Array:
        """The vector in coordinates where its energy is a sum of squares."""
        parts = np.split(self.vector[..., None], [self.factors[0].shape[-1]], axis=1)
        return np.hstack([np.triu(factor) @ part for factor, part in zip(self.factors, parts, strict=True)])[..., 0]


def residual(section: Section, k: Array) -> Residual:
    flux, k2 = section.flux, (k**2)[:, None, None]
    (curl, mass), pole = section.without_fundamental(k)
    p, coupling = pole.projection[..., None], mass[:, :flux, flux:]
    of_potentials, follow = _solve_positive(mass[:, flux:, flux:], np.dstack([mass[:, flux:, :flux], p[:, flux:]]))
    taken = coupling @ follow
    of_flux, x = _solve_positive(curl + k2 * (taken[..., :-1] - mass[:, :flux, :flux]), p[:, :flux] - taken[..., -1:])
    potentials = -(follow[..., -1:] / k2 + follow[..., :-1] @ x)
    response = np.real(np.conj(p).mT @ np.hstack([x, potentials])).ravel()
    electric = np.real(np.conj(p[:, flux:]).mT @ follow[..., -1:]).ravel() / pole.cutoff2
    index2 = pole.cutoff2 / k**2
    value = (index2 - 1) / pole.weight - response
    vector = np.hstack([x, potentials * k[:, None, None]])[..., 0]
    return Residual(index2, value, 1 / pole.weight + electric, vector, (of_flux, of_potentials))


def _solve_positive(matrices: Array, columns: Array) -> tuple[Array, Array]:
    """Factors and solutions. NumPy would refuse the whole stack for one matrix that is not positive; that gives NaN."""
    solve = lapack.zposv if np.iscomplexobj(matrices) else lapack.dposv
    factors, solutions = np.empty_like(matrices), np.empty(columns.shape, matrices.dtype)
    for i in range(len(matrices) if matrices.size else 0):
        factors[i], solutions[i], failed = solve(matrices[i], columns[i])
        if failed:
            solutions[i] = np.nan
    return factors, solutions


class Root(NamedTuple):
    """NaN where the iteration did not settle."""

    index2: Array
    slope: Array
    """dF/dn²."""
    last: Residual


def find_root(evaluate: Callable[[Array], Residual], guess: Array, limit: Array | float, precision: float) -> Root:
    """Newton's method in n², with the slope of a parabola through the last three values."""
    here, active = guess, np.ones(guess.size, bool)
    root, root_slope = np.full((2, guess.size), np.nan)
    tried, last = [guess], evaluate(guess)
    chord = last.pace
    # The first step is never so short that rounding would spoil the chord.
    step = -last.value / chord
    step = np.copysign(np.maximum(np.abs(step), 10 * STEP * guess), step)
    for _ in range(_STEPS):
        active &= (here + step > here / 4) & (here + step < limit)
        if not active.any():
            break
        here, before = np.where(active, here + step, here), (last.value, chord)
        tried, last = [*tried[-2:], here], evaluate(here)
        with np.errstate(divide="ignore", invalid="ignore"):
            chord = (last.value - before[0]) / step
            bend = (chord - before[1]) / (here - tried[0]) if len(tried) > 2 else 0
            slope, stride = chord + bend * step, np.abs(step)
            step = -last.value / slope
            at_root, turn = slope + 2 * bend * step, np.abs(bend / slope)
            # What the slope may be off by, relatively. It gives the group index.
            unsure = turn * (np.abs(step) + turn * stride * np.abs(here - tried[0]))
        active &= slope > 0
        # A parabola holds well past its last point, and a chord only if it is short.
        done = active & ((np.abs(step) if len(tried) > 2 else np.abs(step) + stride) < 10 * precision * here)
        done &= unsure < 3 * precision
        root[done], root_slope[done] = (here + step)[done], at_root[done]
        step = np.copysign(np.maximum(np.abs(step), 1e-3 * STEP * here), step)
        active &= ~done
    return Root(root, root_slope, last)


def lens_modes(
    section: Callable[[Array], Section], k: Array, rays: Array, guess: Array, edges: Array, precision: float
) -> tuple[Modes, Residual]:
    """At each k along its row of `rays`, from a guess of the index. NaN unless the root is plain and in the zone."""
    limit, sections = (edges / k) ** 2, []

    def evaluate(index2: Array) -> Residual:
        sections[:] = [section((np.sqrt(index2) * k)[:, None] * rays)]
        return residual(sections[0], k)

    index2, slope, last = find_root(evaluate, np.minimum(guess**2, 0.999 * limit), limit, precision)
    by_k = (residual(sections[0], k * (1 + STEP)).value - last.value) / (k * STEP)
    by_k *= index2 / last.index2  # from the last point tried to the root
    index = np.sqrt(np.where((by_k < 0) & (index2 < limit), index2, np.nan))
    return Modes(k + 0 * index, index * k, last.value, by_k, 2 * index * slope / k, last.vector), last

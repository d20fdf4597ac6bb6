"""(7) as one scalar equation, wherever the lens mode is the only mode up to its frequency.

Take out the pole of the fundamental TM harmonic, whose projection is p and whose weight is w. What is left, M, is
positive on the flux functions once the potentials are eliminated, and the lens mode's index n solves

    F = (n² - 1)/w - pᴴ M⁻¹ p = 0.

To first order F is the eigenvalue of (7) for the vector M⁻¹p. It is nearly linear in n², and it is NaN wherever M has
a mode or a pole of its own below the frequency. So a root is on the lowest band, and needs no bracket.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...compilation import compiled
from .pencil import Section
from .roots import STEP, Modes

_STEPS = 9
_PANEL = 32


class Residual(NamedTuple):
    """At each point."""

    index2: Array
    value: Array
    pace: Array
    """dF/dn² if the holes' responses were constant."""
    vector: Array
    coordinates: Array
    """The vector in coordinates where its energy is a sum of squares."""


def residual(section: Section, k: Array) -> Residual:
    sums, pole = section.without_fundamental(k)
    return Residual(*_eliminated(*sums, *pole, k))


@compiled
def _eliminated(
    curl: Array, mass: Array, cutoff2: Array, weight: Array, p: Array, k: Array
) -> tuple[Array, Array, Array, Array, Array]:
    """With the potentials first, M = UᴴSU, where S is -1 on them and 1 on the rest. So pᴴM⁻¹p = zᴴSz for z = U⁻ᴴp."""
    flux, size = curl.shape[1], mass.shape[1]
    potentials, u = size - flux, np.empty((size, size + 1), mass.dtype)
    index2, value, pace = np.empty(k.size), np.empty(k.size), np.empty(k.size)
    vector, coordinates, x = np.empty(p.shape, p.dtype), np.empty(p.shape, p.dtype), np.empty(size, p.dtype)
    for at in range(k.size):
        for i in range(potentials):
            for j in range(potentials):
                u[i, j] = -mass[at, flux + i, flux + j]
            for j in range(flux):
                u[i, potentials + j] = -k[at] * mass[at, flux + i, j]
            u[i, size] = p[at, flux + i] / k[at]
        for i in range(flux):
            for j in range(flux):
                u[potentials + i, potentials + j] = curl[at, i, j] - k[at] ** 2 * mass[at, i, j]
            u[potentials + i, size] = p[at, i]
        _factorise(u, potentials)

        electric = magnetic = 0.0
        for i in range(size - 1, -1, -1):
            own = u[i, size]  # z has taken the place of p, with the sign of S
            if i < potentials:
                electric += (own * np.conj(own)).real
            else:
                magnetic += (own * np.conj(own)).real
            for j in range(size - 1, max(i, potentials - 1), -1):
                own -= u[i, j] * x[j]
            place = flux + i if i < potentials else i - potentials
            coordinates[at, place] = own if i < potentials else u[i, size]
            for j in range(i + 1, potentials):
                own -= u[i, j] * x[j]
            vector[at, place] = x[i] = own / u[i, i].real
        index2[at] = cutoff2[at] / k[at] ** 2
        value[at] = (index2[at] - 1) / weight[at] + electric - magnetic
        pace[at] = 1 / weight[at] + electric / index2[at]
    return index2, value, pace, vector, coordinates


@compiled
def _factorise(u: Array, negative: int) -> None:
    """Cholesky's method with signs, in place on the upper triangle; NaN from a pivot of the wrong sign on.

    All rows above a panel are taken from it in one matrix product.
    """
    size, width = u.shape
    for start in range(0, size, _PANEL):
        stop = min(start + _PANEL, size)
        if start:
            left, right = np.empty((start, stop - start), u.dtype), np.empty((start, width - start), u.dtype)
            for r in range(start):
                above = u[r, start:]
                for i in range(stop - start):
                    left[r, i] = np.conj(above[i]) * (-1 if r < negative else 1)
                for j in range(width - start):
                    right[r, j] = above[j]
            taken = np.dot(left.T, right)
            for i in range(stop - start):
                row = u[start + i, start:]
                for j in range(width - start):
                    row[j] -= taken[i, j]
        for i in range(start, stop):
            sign, row = -1 if i < negative else 1, u[i, i:]
            for r in range(start, i):
                above = u[r, i:]
                factor = np.conj(above[0]) * (-1 if r < negative else 1)
                for j in range(row.size):
                    row[j] -= factor * above[j]
            scale = sign / np.sqrt(sign * row[0].real) if sign * row[0].real > 0 else np.nan
            for j in range(row.size):
                row[j] *= scale


class Root(NamedTuple):
    """NaN where the iteration did not settle."""

    index2: Array
    slope: Array
    """dF/dn²."""
    last: Residual


def find_root(evaluate: Callable[[Array], Residual], guess: Array, limit: Array, precision: float) -> Root:
    """Newton's method in n², with the slope of a parabola through the last three values."""
    (tried, values), found = np.empty((2, _STEPS + 2, guess.size)), np.full((2, guess.size), np.nan)
    tried[0], turn = guess, 0
    while True:
        last = evaluate(tried[turn])
        values[turn] = last.value
        if not _step(tried, values, turn, last.pace, limit, precision, found) or turn == _STEPS:
            return Root(found[0], found[1], last)
        turn += 1


@compiled
def _step(tried: Array, values: Array, i: int, pace: Array, limit: Array, precision: float, found: Array) -> bool:
    """Fill row i + 1 of `tried`, and say whether any point moves. One that has settled or failed stays where it is."""
    moving = False
    for p in range(pace.size):
        x, f = tried[:, p], values[:, p]
        x[i + 1] = x[i]
        if i == 0:
            step, shortest = -f[0] / pace[p], 1e-5  # any shorter, and rounding would spoil the chord
        else:
            stride, span = x[i] - x[i - 1], x[i] - x[max(i - 2, 0)]
            chord = (f[i] - f[i - 1]) / stride
            bend = (chord - (f[i - 1] - f[i - 2]) / (x[i - 1] - x[i - 2])) / span if i > 1 and span else 0.0
            slope = chord + bend * stride
            if not (stride and slope > 0):
                continue
            step, shortest, turn = -f[i] / slope, 1e-9, abs(bend / slope)
            # What the slope may be off by, relatively. It gives the group index.
            unsure = turn * (abs(step) + turn * abs(stride * span))
            # A parabola holds well past its last point, and a chord only if it is short.
            if abs(step) + (i == 1) * abs(stride) < 10 * precision * x[i] and unsure < 3 * precision:
                found[0, p], found[1, p] = x[i] + step, slope + 2 * bend * step
                continue
        if abs(step) < shortest * x[i]:
            step = math.copysign(shortest * x[i], step)
        if x[i] / 4 < x[i] + step < limit[p]:
            x[i + 1], moving = x[i] + step, True
    return moving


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

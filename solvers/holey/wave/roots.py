"""Real roots of a reduced system, many at once.

Band j is where eigenvalue number `potentials + j` changes sign. That sign is the count of modes, so it keeps a bracket
that holds this mode and no other, inside which Newton's method polishes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Array
from .reduced import ReducedSystem

STEP = 1e-6
"""Of the finite differences, relatively."""
_BATCH = 150_000


@dataclass
class Modes:
    """An eigenvalue at each point, its slopes against k and against β along a ray, and its vector on the aperture."""

    k: Array
    beta: Array
    value: Array
    by_k: Array
    by_beta: Array
    vector: Array

    @classmethod
    def blank(cls, count: int, like: Array) -> Self:
        """With vectors of the size and type of the rows of `like`."""
        k, beta, value, by_k, by_beta = np.full((5, count), np.nan)
        return cls(k, beta, value, by_k, by_beta, np.full((count, like.shape[1]), np.nan, like.dtype))

    @classmethod
    def joined(cls, parts: Sequence["Modes"]) -> Self:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def __getitem__(self, which: Array | slice) -> Self:
        return type(self)(*(values[which] for values in vars(self).values()))

    def __setitem__(self, which: Array | slice, other: "Modes") -> None:
        for name, values in vars(self).items():
            values[which] = getattr(other, name)

    @property
    def speed(self) -> Array:
        """dk/dβ."""
        return -self.by_beta / self.by_k


def blank_modes(reduced: ReducedSystem, count: int) -> Modes:
    return Modes.blank(count, np.empty((0, reduced.size), complex if reduced.hermitian else float))


def batches(reduced: ReducedSystem, count: int) -> list[Array]:
    """Groups of points whose arrays stay in the cache."""
    harmonics = reduced.system.grid_size
    return np.array_split(np.arange(count), min(count, 1 + count * reduced.size * (harmonics + reduced.size) // _BATCH))


def _evaluate(reduced: ReducedSystem, k: Array, beta: Array, rays: Array, band: Array, along: bool) -> Modes:
    found = blank_modes(reduced, k.size)
    for part in batches(reduced, k.size):
        here, q, points = k[part], beta[part, None] * rays[part], np.arange(part.size)
        section = reduced.section(q)
        matrices, border = section.matrices(here)
        values, vectors = np.linalg.eigh(matrices)
        number = np.minimum(reduced.potentials + band[part] - 1, values.shape[1] - 1)
        value, x = values[points, number], vectors[points, :, number]

        def slope(nearby: Array, step: Array, x: Array = x, value: Array = value) -> Array:
            return (np.real(np.conj(x[:, None]) @ nearby @ x[:, :, None]).ravel() - value) / step

        by_k = slope(section.matrices(here * (1 + STEP), border)[0], here * STEP)
        by_beta = np.full(part.size, np.nan)
        if along:
            by_beta = slope(reduced.section(q * (1 + STEP), q).matrices(here, border)[0], beta[part] * STEP)
        value = np.where(number == reduced.potentials + band[part] - 1, value, np.inf)
        found[part] = Modes(here, beta[part], value, by_k, by_beta, x[:, : reduced.size])
    return found


def _polish(
    evaluate: Callable[[Array, Array], Modes], in_k: bool, guess: Array, bracket: tuple[Array, Array], precision: float
) -> Modes:
    """Newton's method in the square of k or of β. The upper end is only a limit: with no root below it, NaN."""
    low, high = (np.array(np.broadcast_to(end, guess.shape), float) for end in bracket)
    x, active = np.clip(guess, low, high), np.arange(guess.size)
    closed, last_step, found = np.zeros(x.size, bool), np.full(x.size, np.inf), None
    for _ in range(80):
        modes, here = evaluate(active, x[active]), x[active]
        found = found or Modes.blank(x.size, modes.vector)
        value, slope = (-modes.value, -modes.by_k) if in_k else (modes.value, modes.by_beta)
        past = value > 0
        hopeless = ~past & (here >= high[active]) & ~closed[active]
        low[active], high[active] = np.where(past, low[active], here), np.where(past, here, high[active])
        closed[active] |= past
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            newton = np.sqrt(here**2 - 2 * here * value / np.where(slope > 0, slope, np.nan))
        step = np.abs(newton - here)
        inside = (newton >= low[active]) & (newton <= high[active])
        narrow = closed[active] & (high[active] - low[active] < 1e-12 * here)
        done = (step < precision * here) & (inside | (step < 1e-9 * here)) | narrow
        setattr(modes, "k" if in_k else "beta", np.where(narrow, here, newton))
        found[active[done]] = modes[done]
        trusted = inside & ((step < 0.8 * last_step[active]) | ~closed[active])
        x[active] = np.where(trusted, newton, np.where(closed[active], (low + high)[active] / 2, high[active]))
        last_step[active] = np.where(trusted, step, np.inf)
        active = active[~done & ~hopeless]
        if not active.size:
            return found
    raise ArithmeticError("a root was bracketed and not found")


def frequencies(reduced: ReducedSystem, q: Array, band: Array, guess: Array, precision: float) -> Modes:
    """The k of a band at each row of `q`; NaN if it is above the system's top."""
    ones = np.ones(len(q))
    bracket = np.zeros(len(q)), reduced.system.top * ones
    return _polish(lambda i, k: _evaluate(reduced, k, ones[i], q[i], band[i], False), True, guess, bracket, precision)


def ray_frequencies(reduced: ReducedSystem, beta: Array, rays: Array, guess: Array, precision: float) -> Modes:
    """The lowest band's k at each β along its row of `rays`, with both slopes; NaN if it is above the top."""
    first, bracket = np.ones(beta.size, int), (np.zeros(beta.size), np.full(beta.size, reduced.system.top))
    return _polish(
        lambda i, k: _evaluate(reduced, k, beta[i], rays[i], first[i], True), True, guess, bracket, precision
    )


def wavenumbers(reduced: ReducedSystem, k: Array, rays: Array, guess: Array, limit: Array, precision: float) -> Modes:
    """The lowest band's β at each k along its row of `rays`; NaN if none is found up to `limit`."""
    first, bracket = np.ones(k.size, int), (np.zeros(k.size), limit)
    return _polish(lambda i, b: _evaluate(reduced, k[i], b, rays[i], first[i], True), False, guess, bracket, precision)

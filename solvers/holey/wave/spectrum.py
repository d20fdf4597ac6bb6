"""The bands of a cell at Bloch vectors, merged over its symmetry families.

A mirror cell has two families at each vector. A glide cell's second family is its first at the vector plus
(2π/px, 0), so one model serves both.
"""

import numpy as np

from ...arrays import Array
from .model import Model
from .roots import Modes, frequencies
from .setting import Basis
from .system import Plates
from .truncation import truncation

_ROUNDS = 12
_SMALLEST_Q = 1e-5
"""Below this the lowest band is a straight line."""


def folded(plates: Plates, turns: Array) -> Array:
    """Rows of phases, in turns, brought by one family's symmetries into the smallest part of its zone."""
    cell, repeat = plates.cell, 2 if plates.cell.glide else 1
    turns = (turns + repeat / 2) % repeat - repeat / 2
    if not cell.mirrored:
        return turns - np.sign(turns) * (np.abs(turns).sum(axis=1, keepdims=True) > 1 + 1e-12)
    turns = np.abs(turns)
    if cell.glide:
        turns = np.where(turns.sum(axis=1, keepdims=True) > 1 + 1e-12, 1 - turns, turns)
    turns = np.round(turns, 13)
    if cell.glide:  # on the zone's edge, (u, v) is also (1 - u, 1 - v), which is (v, u)
        on_edge = np.abs(turns.sum(axis=1, keepdims=True) - 1) < 1e-12
        turns = np.where(on_edge, -np.sort(-turns, axis=1), turns)
    return -np.sort(-turns, axis=1) if cell.fourfold else turns


def shorted_resonances(plates: Plates, turns: Array, count: int, both: bool) -> Array:
    """At each row of `turns`, band `count` with the aperture shorted: a first guess at how high to look.

    That leaves the folded light lines, and a cavity, for which a box inside it stands. `both` counts a glide cell's
    two families.
    """
    reach = int(np.sqrt(count * plates.periods.max())) + 2
    s, t = np.indices((2 * reach + 1,) * 2).reshape(2, -1) - reach
    kept = ((s + t) % 2 == 0) | both | (not plates.cell.glide)
    light = (
        2 * np.pi * np.hypot((turns[:, :1] + s[kept]) / plates.periods[0], (turns[:, 1:] + t[kept]) / plates.periods[1])
    )
    sides = np.array([plates.cell.size_x, plates.cell.size_y, plates.depth])
    sides[:2] /= np.sqrt(2) if plates.cell.circular else 1
    orders = np.indices((min(count, 30) + 1,) * 3).reshape(3, -1).T
    box = np.pi * np.linalg.norm(orders[(orders > 0).sum(axis=1) > 1] / sides, axis=1) / np.sqrt(plates.medium)
    box = np.sort(box)[:count].repeat(2 if both or not plates.cell.glide else 1)
    return np.sort(np.hstack([light, np.tile(box, (len(turns), 1))]), axis=1)[:, count - 1]


class Spectrum:
    """Bands up to the wavenumber `top`. With `both` false, a glide cell gives one family, over its own larger zone."""

    def __init__(self, basis: Basis, top: float, both: bool) -> None:
        plates, self._tolerance = basis.plates, basis.tolerance
        self._plates, self._top = plates, top
        low_degree = 3 + int(0.6 * top * np.sqrt(plates.medium) * max(basis.aperture.half_widths))
        models = [
            Model(basis.system(family, top), basis.tolerance, low_degree) for family in (1, -1)[: 2 - plates.cell.glide]
        ]
        self._models = models
        shifts = [0, 1][: 1 + both] if plates.cell.glide else [0, 0]
        self._families = [(models[min(i, len(models) - 1)], np.array([shift, 0])) for i, shift in enumerate(shifts)]
        for model in models:
            model.seed(0.6 * top, np.array([2.0, 1.0]) / plates.periods)
            model.grow()

    def _vectors(self, turns: Array) -> Array:
        return 2 * np.pi * folded(self._plates, turns) / self._plates.periods

    def _solve(self, turns: Array, count: int, guess: Array | None = None) -> tuple[Array, list[tuple[Array, Modes]]]:
        """k over points × (family, band), infinite above the top; and each family's Bloch vectors and modes."""
        found, columns = [], []
        for number, (model, shift) in enumerate(self._families):
            q, band = self._vectors(turns + shift).repeat(count, axis=0), np.tile(np.arange(1, count + 1), len(turns))
            length = np.hypot(*q.T)
            straight = (band == 1) & (length < _SMALLEST_Q) & (model.system.family > 0)
            q[straight] = _SMALLEST_Q * np.where(
                length[straight, None], q[straight] / np.maximum(length[straight, None], 1e-300), 1
            )
            start = self._top * 0.8 * np.sqrt(band / count)
            if model.system.family > 0:
                start = np.where(band == 1, np.minimum(start, 0.75 * np.hypot(*q.T)), start)
            if guess is not None:
                start = np.minimum(
                    np.maximum(guess[:, number * count : (number + 1) * count].ravel(), start * straight + 1e-7),
                    self._top,
                )
            modes = frequencies(model.reduced, q, band, start, np.sqrt(self._tolerance) / 100)
            columns.append(
                (np.nan_to_num(modes.k, nan=np.inf) * np.where(straight, length / _SMALLEST_Q, 1)).reshape(-1, count)
            )
            found.append((q, modes))
        return np.hstack(columns), found

    def estimate(self, turns: Array, count: int, guess: Array | None = None) -> Array:
        """The reduced models' k, unchecked, over points × (family, band). Sorted along a row they are the bands."""
        return self._solve(turns, count, guess)[0]

    def teach(self, turns: Array, count: int) -> None:
        """Grow the models by the true vectors of the lowest `count` bands at some points."""
        values, found = self._solve(turns, count)
        highest = np.sort(values, axis=1)[:, count - 1].repeat(count)
        for (model, _), (q, modes) in zip(self._families, found, strict=True):
            for i in np.flatnonzero((modes.k <= highest) & (modes.k > 10 * _SMALLEST_Q)):
                model.check(modes.k[i], q[i])
        for model in self._models:
            model.grow()

    def certify(self, turns: Array, band: Array) -> tuple[Array, Array]:
        """k of a band at each row of `turns`, and its relative error. Each is counted on the whole system.

        A band above the top is NaN.
        """
        k, error = np.full((2, band.size), np.nan)
        places, place_of = np.unique(turns, axis=0, return_inverse=True)
        count, guess = int(band.max()), None
        waiting = np.random.default_rng(0).permutation(band.size).tolist()
        for attempt in range(_ROUNDS + band.size):
            active = np.unique(place_of[waiting])
            values, found = self._solve(places[active], count, None if guess is None else guess[active])
            guess = np.full((len(places), values.shape[1]), self._top) if guess is None else guess
            guess[active], failed = values, []
            # After a few failures the model grows before any more is spent on checking it.
            while waiting and len(failed) < 8:
                point = waiting.pop()
                row = int(np.searchsorted(active, place_of[point]))
                column = int(np.argsort(values[row], kind="stable")[band[point] - 1])
                k[point], error[point], passed = self._check(
                    values[row, column], found, row * count, divmod(column, count)
                )
                failed += [] if passed or attempt >= _ROUNDS + band.size // 8 else [point]
            if not (waiting := failed + waiting):
                break
            for model in self._models:
                model.grow()
        return k, error

    def _check(
        self, k: float, found: list[tuple[Array, Modes]], first: int, which: tuple[int, int]
    ) -> tuple[float, float, bool]:
        if k == 0:
            return 0, 0, True
        family, place = which[0], first + which[1]
        own = found[family][1][place : place + 1]
        at = float(own.k[0]) if np.isfinite(k) else self._top
        checks = [model.check(at, q[place]) for (model, _), (q, _) in zip(self._families, found, strict=True)]
        if not (np.isfinite(k) and all(check.counted for check in checks)):
            return np.nan, np.nan, all(check.counted for check in checks)
        check, slope = checks[family], float(own.k[0] * own.by_k[0])
        model = self._families[family][0]
        missing = truncation(model.system.aperture, model.coordinates(own.vector))[0]
        passed = check.doubt < self._tolerance / 8 * -slope
        return (
            k * (1 - check.shift / slope),
            (missing + check.doubt) / -slope + self._models[0].system.cut_error,
            passed,
        )

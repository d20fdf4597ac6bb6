"""Follow the lowest band from its top into the stopband, where β - jα is complex.

The root and its conjugate meet on the real axis at each end of the stopband, so β and α² are smooth in k all the way.
"""

import numpy as np

from ...arrays import Array
from .model import Model
from .profile import Top
from .reduced import ReducedSystem
from .roots import STEP, batches

STRONGEST = {True: 2.7, False: 4.5}
"""The largest α followed, in nepers for each shorter period, in a glide cell and in a mirror cell.

Past it the sums lose their accuracy, and overlapping apertures give any finite basis roots of its own.
"""


class _Path:
    """Rows of k, β and α² along one ray."""

    def __init__(self, top: Top, strongest: float) -> None:
        self._strongest = strongest
        self.rows, self._curvature = [(top.k, top.beta, 0.0)], top.curvature
        self.step = 2e-3 * top.k
        self.end = top.k
        """The k up to which guesses are worth trying."""

    def guess(self, k: float) -> complex:
        """From the three nearest rows. It is real past the end of the stopband."""
        if len(self.rows) == 1:
            beta, alpha2 = self.rows[0][1], (k - self.rows[0][0]) / self._curvature
        else:
            near = sorted(self.rows, key=lambda row: abs(row[0] - k))[:3]
            weights = [np.prod([(k - b[0]) / (a[0] - b[0]) for b in near if b is not a]) for a in near]
            _, beta, alpha2 = np.dot(weights, near)
        return complex(beta, -np.sqrt(max(alpha2, 0)))

    def advance(self, k: float, guess: complex, root: complex) -> bool:
        """Take a step's result. Returns whether to go on."""
        previous = self.rows[-1]
        miss = abs(root - guess) / max(abs(guess.imag), np.sqrt(previous[2]), 1e-12)
        if -root.imag < 1.1 * self._strongest and miss < (0.06 if len(self.rows) > 2 else 0.5):
            self.rows.append((k, root.real, root.imag**2))
            self.end = k
            self.step = min(
                self.step * (8 if len(self.rows) == 2 else 2.5 if miss < 0.005 else 1.5 if miss < 0.02 else 1), 0.2 * k
            )
            return -root.imag < self._strongest
        self.step /= 4 if len(self.rows) == 1 else 2
        return self.step > (1e-6 if len(self.rows) == 1 else 2e-3) * max(k - self.rows[0][0], k * (len(self.rows) == 1))

    def propose(self, highest: float) -> tuple[float, complex] | None:
        """The next k with its guess, short of where the roots come back to the real axis."""
        k, _, alpha2 = self.rows[-1]
        while k < highest:
            ahead = min(k + self.step, highest)
            if (guess := self.guess(ahead)).imag ** 2 > 0.1 * alpha2:
                return ahead, guess
            if alpha2 < 0.2 * max(row[2] for row in self.rows):
                self.end = ahead + (ahead - k) / 4
                return None
            self.step /= 1.5
        return None


class Stopbands:
    """The first stopband of each of some rays, followed from the band's top up to the wavenumber `highest`."""

    def __init__(self, model: Model, tops: list[Top], rays: Array, highest: float, strongest: float) -> None:
        self._model, self._rays, self._paths = model, rays, [_Path(top, strongest) for top in tops]
        active = list(range(len(tops)))
        while steps := {i: step for i in active if (step := self._paths[i].propose(highest))}:
            ahead, guess = (np.array(column) for column in zip(*steps.values(), strict=True))
            roots = _complex_roots(model.reduced, ahead, rays[list(steps)], guess, 4e-2)
            active = [i for i, *step in zip(steps, ahead, guess, roots, strict=True) if self._paths[i].advance(*step)]

    def doubt(self) -> float:
        """The relative error of α on the outer rays, where it is largest: a model of real modes knows that least."""
        doubts = [0.0]
        for i in {0, len(self._paths) - 1}:
            k, beta, alpha2 = max(self._paths[i].rows, key=lambda row: row[2])
            if alpha2:
                doubts.append(self._model.check_evanescent(k, complex(beta, -np.sqrt(alpha2)), self._rays[i]))
        return max(doubts)

    def attenuation(self, k: Array, tolerance: float) -> Array:
        """α over k × rays; NaN outside the stopband."""
        alpha = np.full((k.size, len(self._paths)), np.nan)
        ray, point = np.nonzero([(k > path.rows[0][0]) & (k <= path.end) for path in self._paths])
        guess = np.array([self._paths[i].guess(k[j]) for i, j in zip(ray, point, strict=True)], complex)
        ray, point, guess = (values[np.imag(guess) < 0] for values in (ray, point, guess))
        if guess.size:
            roots = _complex_roots(self._model.reduced, k[point], self._rays[ray], guess, np.sqrt(tolerance))
            alpha[point, ray] = np.where(np.abs(roots - guess) < -np.imag(guess) / 2, -np.imag(roots), np.nan)
        return alpha


def _complex_roots(reduced: ReducedSystem, k: Array, rays: Array, guess: Array, precision: float) -> Array:
    """Newton's method on the linearised pencil, until a step is below `precision` times α; NaN if it turns real."""
    roots, active, beta = np.full(k.size, np.nan + 0j), np.arange(k.size), guess.copy()
    for _ in range(10):
        step = np.concatenate(
            [_step(reduced, k[active[i]], rays[active[i]], beta[active[i]]) for i in batches(reduced, active.size)]
        )
        beta[active] += step
        alpha = -np.imag(beta[active])
        done = np.abs(step) < precision * alpha
        roots[active[done]] = beta[active[done]]
        active = active[~done & (alpha > 1e-7) & (np.abs(beta - guess) < np.abs(guess))[active]]
        if not active.size:
            break
    return roots


def _step(reduced: ReducedSystem, k: Array, rays: Array, beta: Array) -> Array:
    q = beta[:, None] * rays
    matrices, border = reduced.section(q).matrices(k)
    slopes = (reduced.section(q * (1 + STEP), q).matrices(k, border)[0] - matrices) / (STEP * beta[:, None, None])
    ratio = np.linalg.solve(matrices, slopes)
    x = np.random.default_rng(0).standard_normal((ratio.shape[1], 1))
    for _ in range(8):
        x = ratio @ x
        x /= np.linalg.norm(x, axis=1, keepdims=True)
    return -1 / (np.conj(x) * (ratio @ x)).sum(axis=(1, 2))

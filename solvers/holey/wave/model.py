"""A reduced system that is checked against the whole one, and grows where it falls short."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ...arrays import Array
from .aperture import Vectors
from .factorised import Factorised
from .pencil import Section
from .reduced import ReducedSystem
from .roots import STEP
from .system import System


class Check(NamedTuple):
    """The whole system's verdict on the reduced one's eigenvalue nearest zero, at one point."""

    shift: float
    """What the whole system adds to it."""
    doubt: float
    """A bound on that which cannot vanish by cancellation."""
    energy: float
    """The aperture's share of its vector."""
    counted: bool
    """Whether the two agree on the number of modes below."""


class _Block:
    """The unknowns of one kind and class, in coordinates where their energy is a sum of squares."""

    def __init__(self, places: Array, energy: Array) -> None:
        self.places, self.factor = places, np.linalg.cholesky(energy).T
        self.kept = np.zeros((places.size, 0))

    def outside(self, z: Array) -> Array:
        return z - self.kept @ (self.kept.T @ z)

    def keep(self, z: Array, threshold: float) -> None:
        directions, sizes, _ = np.linalg.svd(self.outside(self.outside(z)), full_matrices=False)
        self.kept = np.hstack([self.kept, directions[:, sizes**2 > threshold]])


class Model:
    """It starts from the functions up to `low_degree`, and from whatever `seed` finds."""

    def __init__(self, system: System, tolerance: float, low_degree: int) -> None:
        self.system, self._tolerance, self._low_degree = system, tolerance, low_degree
        self._size, self._first_depth = system.aperture.degrees.size, system.plates.depth
        self._blocks: list[_Block] = []
        self._found: list[Array] = []

    def serves(self, system: System) -> bool:
        """Whether at another depth the field is much the same, and its energy no higher, so that errors hold."""
        rate = np.pi / 2 / max(system.aperture.half_widths)
        return 1 <= np.tanh(rate * system.plates.depth) / np.tanh(rate * self._first_depth) < 1.12

    def move(self, system: System) -> None:
        """Go on to the same cell at a depth that this `serves`."""
        self.system, self.reduced = system, self.reduced.at_depth(system)

    def _whole(self, k: float, q: Array, border: Array | None = None) -> tuple[Section, Factorised, int]:
        section, aperture = self.system.section(q), self.system.aperture
        (matrix,), _ = section.matrices(np.array([k]), border)
        if not self._blocks:
            for energy, start in zip(section.energies(k), (0, aperture.flux), strict=True):
                for kind in range(4):
                    within = np.flatnonzero(aperture.classes[start : start + len(energy)] == kind)
                    self._blocks += [_Block(start + within, energy[np.ix_(within, within)])] if within.size else []
        return section, Factorised(matrix, self._size, not np.iscomplexobj(q)), len(matrix)

    def _energy_times(self, columns: Array) -> Array:
        product = columns.copy()
        for block in self._blocks:
            product[block.places] = block.factor.T @ (block.factor @ columns[block.places])
        return product

    def _remember(self, columns: Array) -> None:
        columns = columns[: self._size]
        energy = np.real(np.conj(columns) * self._energy_times(columns)).sum(axis=0)
        columns = columns[:, energy > 0] / np.sqrt(energy[energy > 0])
        self._found += [np.real(columns), np.imag(columns)] if np.iscomplexobj(columns) else [columns]

    def seed(self, k: float, q: Array) -> None:
        """Remember the aperture's response to the resonances in the border, which are the nearest to k."""
        _, factorised, size = self._whole(k, q)
        self._remember(factorised.solve(np.eye(size, min(size - self._size, 6), -self._size)))

    def grow(self, share: float = 1 / 300) -> None:
        """Take in what was remembered, down to this share of the tolerance. The reduced system is then a new one."""
        found, degrees = np.hstack([np.zeros((self._size, 1)), *self._found]), self.system.aperture.degrees
        for block in self._blocks:
            block.keep(np.eye(block.places.size)[:, degrees[block.places] <= self._low_degree], 1e-12)
            block.keep(block.factor @ found[block.places], self._tolerance * share)
        self._found = []
        vars(self).pop("reduced", None)

    @cached_property
    def reduced(self) -> ReducedSystem:
        aperture, blocks = self.system.aperture, self._blocks
        ends = np.cumsum([block.kept.shape[1] for block in blocks])
        self.vectors, self._z = np.zeros((2, self._size, ends[-1]))
        for block, end in zip(blocks, ends, strict=True):
            columns = slice(end - block.kept.shape[1], end)
            self.vectors[block.places, columns] = solve_triangular(block.factor, block.kept, check_finite=False)
            self._z[block.places, columns] = block.kept
        places = np.repeat([block.places[0] for block in blocks], np.diff(ends, prepend=0))
        flux = int((places < aperture.flux).sum())
        vectors = Vectors(self.vectors[: aperture.flux, :flux], self.vectors[aperture.flux :, flux:])
        return ReducedSystem(self.system, vectors, aperture.classes[places], self._tolerance)

    def check(self, k: float, q: Array) -> Check:
        """Factorise the whole matrix at a point, and remember its own vector there."""
        reduced = self.reduced
        (matrix,), border = reduced.section(q[None]).matrices(np.array([k]))
        values, vectors = np.linalg.eigh(matrix)
        nearest = np.abs(values).argmin()
        x = np.concatenate([self.vectors @ vectors[: reduced.size, nearest], vectors[reduced.size :, nearest]])
        _, factorised, size = self._whole(k, q, border)
        source = self._energy_times(x[:, None])
        y = factorised.solve(source)
        value = 1 / np.real(np.vdot(source, y))
        shift, y = float(value - values[nearest]), y * value
        distance = sum(np.linalg.norm(block.outside(block.factor @ y[block.places])) ** 2 for block in self._blocks)
        self._remember(y)

        margin = self._tolerance / 10 + (2 * abs(shift) if abs(values[nearest]) < self._tolerance else 0)
        below = factorised.negative - (self._size - self.system.aperture.flux) + reduced.potentials
        counted = (values < -margin).sum() <= below <= (values < margin).sum()
        if not counted:
            columns = np.random.default_rng(0).standard_normal((size, 4))
            for _ in range(4):
                columns = np.linalg.qr(factorised.solve(self._energy_times(columns)))[0]
            self._remember(columns)
            self._low_degree = max(self._low_degree, 3)
        energy = float(np.linalg.norm(vectors[: reduced.size, nearest]) ** 2)
        return Check(shift, max(abs(shift), float(distance)), energy, bool(counted))

    def check_evanescent(self, k: float, beta: complex, ray: Array) -> float:
        """How far the whole system would move a complex root, over its α. Its vector there is remembered."""
        reduced, q = self.reduced, beta * ray[None]
        (matrix,), border = reduced.section(q).matrices(np.array([k]))
        (nearby,), _ = reduced.section(q * (1 + STEP), q).matrices(np.array([k]), border)
        left, values, right = np.linalg.svd(matrix)
        null = np.column_stack([left[:, -1], np.conj(right[-1])])
        source, probe = self._energy_times(np.vstack([self.vectors @ null[: reduced.size], null[reduced.size :]])).T
        y = self._whole(k, q[0], border)[1].solve(source[:, None])
        self._remember(y)
        slope = np.vdot(null[:, 0], (nearby - matrix) @ null[:, 1]) / (STEP * beta)
        return abs((1 / np.vdot(probe, y) - values[-1]) / slope / beta.imag)

    def coordinates(self, vectors: Array) -> Array:
        """Rows of reduced unknowns on the whole basis, in the coordinates of its energy."""
        return vectors @ self._z.T

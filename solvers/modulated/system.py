"""The truncated harmonic system (17), (46) or (54) of a batch of surfaces."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..arrays import Array
from .branch import harmonic_decay
from .lines import line
from .surface import Slab


@dataclass(frozen=True)
class System:
    """(X · current - voltage) v = 0, with v the harmonics' unknowns; or W in place of X if `invert`."""

    electric: tuple[bool, ...]
    invert: bool
    periodic: bool
    offsets: Array
    mirror: float
    slab: Slab | None
    step: Array
    shift: Array
    """The offsets count from κ minus this, so that points near different Bragg points can share them."""
    anchor: Array
    """A real κ that says which harmonics are fast."""
    scale: Array
    """The size of X or W, against which loss is measured."""
    matrix: Array
    """X or W between the unknowns, by point. A chain keeps only its diagonal and the entry below that."""

    def take(self, points: Array) -> Self:
        arrays = {name: getattr(self, name)[points] for name in ("step", "shift", "anchor", "scale", "matrix")}
        return replace(self, slab=self.slab and Slab(*(array[points] for array in self.slab)), **arrays)

    @property
    def centre(self) -> Array:
        """The Bragg point about which the determinant is even."""
        return self.mirror * self.step / 2 + self.shift

    @property
    def work(self) -> float:
        """Of one root search at one point, very roughly in seconds."""
        return 1e-9 * self.matrix.shape[1] ** 3

    def position(self, offset: float) -> int:
        return int(np.abs(self.offsets - offset).argmin())

    def lossy(self, loss: Array | float) -> Self:
        """With a resistance added everywhere, as a share of `scale`."""
        matrix = self.matrix.copy()
        np.einsum("pii->pi", matrix)[...] -= 1j * (loss * self.scale)[:, None]
        return replace(self, matrix=matrix)

    def decays(self, wavenumber: Array) -> Array:
        """γ by harmonic and point."""
        return harmonic_decay(wavenumber, self.anchor, self.offsets[:, None] * self.step - self.shift)

    def sides(self, decay: Array, electric: bool) -> tuple[Any, Any]:
        """What X or W acts on, and what it must then equal."""
        voltage, current, _ = line(decay, electric, self.slab)
        return (voltage, -current) if electric and self.invert else (current, voltage)

    def _loaded(self, wavenumber: Array) -> Array:
        decay = self.decays(wavenumber)
        sides = [np.broadcast_arrays(*self.sides(decay, electric), decay)[:2] for electric in self.electric]
        given, made = np.concatenate(sides, axis=1)
        loaded = self.matrix * given.T[:, None, :]
        np.einsum("pii->pi", loaded)[...] -= made.T
        return loaded

    def log_determinant(self, wavenumber: Array) -> Array:
        """Its zeros are the modes. A lattice crowds it with weak copies of them, which the reduction to harmonic 0 and
        its mirror image divides out."""
        loaded = self._loaded(wavenumber)
        if self.periodic:
            return _log_determinant(loaded)
        count = self.offsets.size
        kept = [n + row * count for n in {self.position(0), self.position(-self.mirror)} for row in self.rows]
        try:
            columns = np.linalg.solve(loaded, np.eye(len(self.rows) * count)[None, :, kept])
        except np.linalg.LinAlgError:  # some point is exactly on its root; this is the same value at twice the cost
            return _log_determinant(loaded) - _log_determinant(np.delete(np.delete(loaded, kept, 1), kept, 2))
        return -_log_determinant(columns[:, kept])

    @property
    def rows(self) -> range:
        return range(len(self.electric))

    def response(self, wavenumber: Array, row: Array) -> Array:
        """v by row, harmonic and point, when harmonic 0 is driven in `row`. At a root this is the mode."""
        drive = np.zeros((*self.matrix.shape[:2], 1))
        drive[np.arange(row.size), row * self.offsets.size + self.position(0)] = 1
        return np.linalg.solve(self._loaded(wavenumber), drive).T.reshape(len(self.rows), self.offsets.size, -1)


def _log_determinant(matrices: Array) -> Array:
    sign, size = np.linalg.slogdet(matrices)
    return size + 1j * np.angle(sign)

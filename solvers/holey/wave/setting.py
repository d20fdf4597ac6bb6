"""From a solver's values to a cell in units of its shorter period, and the ladder of bases that it is solved on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...constants import WAVENUMBER
from ...declaration import Sharing
from ...errors import InputError
from ..geometry import Cell
from ..parameters import CELL, cell_of, check_cell
from .aperture import Aperture
from .circle import CircleAperture
from .modal import ModalCircle, ModalRectangle
from .rectangle import RectangleAperture
from .system import Plates, System

WAVE_CELL = tuple(replace(parameter, sharing=Sharing.NONE) for parameter in CELL)
DEGREES = (8, 12, 16, 22, 30, 40, 52)
MODE_ORDER, HARMONICS = 10, 25
_LOWEST_K = 1e-5
"""Below this, in radians for each period, the index no longer changes in ten digits."""
_LIMITS = {"period_x": 20, "period_y": 20, "gap": 10, "depth": 100}
"""In shorter periods. The number of harmonics or of standing waves grows with each."""


def check_wave_cell(values: Mapping[str, Array]) -> None:
    check_cell(values)
    shorter = min(values[name].min() for name in ("period", "period_x", "period_y") if name in values)
    for name, limit in _LIMITS.items():
        if name in values and values[name].max() > limit * shorter:
            raise InputError(f"{name} must be at most {limit} times the shorter period here. Check its unit.")
    if "mode_order" in values and values["mode_order"].max() > 32:
        raise InputError("mode_order must be at most 32 here. The default method is the more accurate.")
    if values["permittivity"].max() * values["permeability"].max() > 1e4:
        raise InputError("permittivity × permeability must be at most 1e4 here. Use holey-static beyond that.")


@dataclass(frozen=True)
class Basis:
    """A cell with a truncation: the edge basis up to `degree`, or with `harmonics` the modal one."""

    plates: Plates
    tolerance: float
    degree: int
    harmonics: int | None = None

    @cached_property
    def aperture(self) -> Aperture:
        if self.plates.cell.outline:
            return _outlines().OutlineAperture(self.plates.cell, self.degree)
        kinds = (ModalRectangle, ModalCircle) if self.harmonics else (RectangleAperture, CircleAperture)
        return kinds[self.plates.cell.circular](self.plates.cell, self.degree)

    def system(self, family: int, top: float) -> System:
        return System(self.plates, self.aperture, family, top, self.tolerance, self.harmonics)

    @property
    def lowest_hole_resonance(self) -> float:
        """Roughly, with the aperture shorted."""
        plates, (a, b) = self.plates, sorted(self.aperture.half_widths)
        return np.pi * min(np.hypot(0.5 / a, 0.5 / b), np.hypot(0.6 / b, 1 / plates.depth)) / np.sqrt(plates.medium)


class Answers(NamedTuple):
    """Rows of values, the main one first, with a column for each point."""

    values: Array
    error: Array
    plain_error: Array
    """The part of `error` that is no fault of the point's conditioning."""


class Setting:
    def __init__(self, values: Mapping[str, Any], tolerance: float) -> None:
        made = cell_of(values)
        period_x, period_y = (values.get("period") or values[name] for name in ("period_x", "period_y"))
        self.fits, self.unit = made is not None, min(period_x, period_y)
        self.per_gigahertz = WAVENUMBER * self.unit
        """k for 1 GHz."""
        cell, depth = made and made.over(self.unit), values["depth"] / self.unit
        if not cell or depth < 1e-12 or min(cell.size_x, cell.size_y) < 1e-6:
            # A hole this small changes nothing that the sums can tell, and stands in for none.
            cell, depth = (
                Cell(False, 1e-6, 1e-6, period_x / self.unit, period_y / self.unit, values["symmetry"] == "glide"),
                1e-6,
            )
        self.plates = Plates(cell, values["gap"] / self.unit, depth, values["permittivity"], values["permeability"])
        self.tolerance, self._modal = tolerance, None
        if values["method"] == "modal":
            truncation = values.get("mode_order", MODE_ORDER), values.get("harmonics", HARMONICS)
            self._modal = Basis(self.plates, min(tolerance, 1e-4), *truncation)

    def wavenumber(self, frequency: Array) -> Array:
        """The k at which the lens mode is solved."""
        return np.maximum(frequency * self.per_gigahertz, _LOWEST_K)

    def basis(self, degree: int) -> Basis:
        """The modal basis if that was asked for, and else the edge basis of this degree."""
        return self._modal or Basis(self.plates, max(self.tolerance, 1e-7), degree)

    def first_degree(self, k: float = 0, strictness: float = 1) -> int:
        """A degree that usually does: the field changes over a gap's width, and over a wavelength in the hole."""
        plates = self.plates
        width = max(plates.cell.size_x, plates.cell.size_y)
        ratio, fineness = min(width / plates.gap, 60), strictness * 1e-3 / max(self.tolerance, 1e-4)
        wanted = min(2.8 * ratio ** (1 / 2), 1.65 * ratio ** (2 / 3)) * fineness ** (1 / 3)
        return self._degree_from(max(min(wanted, 30), 6 + k * np.sqrt(plates.medium) * width))

    def solve(self, count: int, degree: int, compute: Callable[[Basis, Array], Answers]) -> tuple[Array, Array]:
        """Values and errors at `count` points. `compute` answers the points listed, on ever larger bases."""
        wanted, tolerance = np.arange(count), max(self.tolerance, 1e-7)
        values, error, plain_error = compute(Basis(self.plates, tolerance, degree), wanted)
        while degree < self._degrees[-1] and np.count_nonzero(error > tolerance):
            # Errors fall like 1/degree³. Right at a band's top no basis will do, and only the band itself is refined.
            reachable = np.where(error < 5 * plain_error, error, plain_error)
            wanted = wanted[reachable[wanted] > tolerance]
            if not wanted.size:
                break
            needed = degree * (reachable[wanted].max() / tolerance) ** (1 / 3)
            degree = self._degree_from(max(min(needed, 2 * degree), degree + 1))
            values[:, wanted], error[wanted], plain_error[wanted] = compute(
                Basis(self.plates, tolerance, degree), wanted
            )
        if self._modal is None:
            return values, error
        modal = compute(self._modal, np.arange(count)).values
        distance = np.abs(modal[0] - values[0]) / np.maximum(np.minimum(modal[0], values[0]), 1e-300)
        return modal, np.where(np.isnan(values[0]) & np.isfinite(modal[0]), np.inf, distance + error)

    @property
    def _degrees(self) -> tuple[int, ...]:
        return _outlines().DEGREES if self.plates.cell.outline else DEGREES

    def _degree_from(self, wanted: float) -> int:
        return next((degree for degree in self._degrees if degree >= wanted), self._degrees[-1])


def _outlines() -> ModuleType:
    from . import outline_aperture  # only such outlines pay for loading scikit-fem

    return outline_aperture

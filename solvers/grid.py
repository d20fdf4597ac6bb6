"""A checked request: a solver, its fixed parameters and its axes. All input is checked here, once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .arrays import Array
from .axes import as_axis, checked_axis, checked_value
from .declaration import Output, Solver
from .errors import InputError
from .registry import find_solver
from .units import to_number

MAX_AXIS_VALUES = 10**7


@dataclass(frozen=True, eq=False)
class Grid:
    """Every combination of the axes' values. It holds only names and numbers, so it is cheap to send to a worker."""

    solver_name: str
    fixed: Mapping[str, float | str]
    axes: Mapping[str, Array]
    tolerance: float

    @property
    def solver(self) -> Solver:
        return find_solver(self.solver_name)

    @property
    def points(self) -> int:
        return math.prod(values.size for values in self.axes.values())

    @property
    def values(self) -> dict[str, Array]:
        """Every parameter's values, fixed or not."""
        return dict(self.axes) | {name: as_values(value) for name, value in self.fixed.items()}

    def dims(self, output: Output) -> tuple[str, ...]:
        """The axes that an output depends on."""
        return tuple(name for name in self.axes if output.depends_on is None or name in output.depends_on)

    def shape(self, output: Output) -> tuple[int, ...]:
        return tuple(self.axes[name].size for name in self.dims(output))

    def part(self, region: Mapping[str, slice]) -> Self:
        """The grid with each axis cut to its slice."""
        return replace(self, axes={name: values[region[name]] for name, values in self.axes.items()})

    def ascending(self) -> Self:
        """The grid with its numeric axes sorted."""
        axes = {name: values if values.dtype == object else np.sort(values) for name, values in self.axes.items()}
        return replace(self, axes=axes)


def as_values(typed: Any) -> Array:
    """One value or a list of them, held as an axis holds its own."""
    values = np.atleast_1d(typed)
    return values.astype(object) if values.dtype.kind == "U" else values


def make_grid(solver_name: object, parameters: Mapping[str, Any], tolerance: object, max_points: int) -> Grid:
    """Check a request. Its size is checked before any axis is made."""
    solver = find_solver(solver_name)
    declared = {name: solver.parameter(name) for name in parameters}
    given = {name: value for name, value in parameters.items() if value is not None}
    typed = {name: axis for name, value in given.items() if (axis := as_axis(declared[name], value)) is not None}
    _check_size({name: axis.size for name, axis in typed.items()}, max_points)
    axes = {name: checked_axis(declared[name], axis) for name, axis in typed.items()}
    fixed: dict[str, float | str] = {}
    for parameter in solver.parameters:
        if parameter.name in given and parameter.name not in axes:
            fixed[parameter.name] = checked_value(parameter, given[parameter.name])
        elif parameter.name not in given and parameter.default is not None:
            fixed[parameter.name] = parameter.default
    missing = [p.name for p in solver.parameters if p.required and p.name not in given]
    if missing:
        raise InputError(f"{solver.name} needs a value for {', '.join(missing)}.")
    grid = Grid(solver.name, fixed, axes, _tolerance(solver, tolerance))
    solver.check(grid.values)
    return grid


def _check_size(sizes: Mapping[str, int], max_points: int) -> None:
    if math.prod(sizes.values()) > max_points:
        counts = " × ".join(f"{name} ({size:.7g})" for name, size in sizes.items())
        raise InputError(f"The grid {counts} is past the limit of {max_points:.0e} points. Use fewer values.")
    for name, size in sizes.items():
        if size > MAX_AXIS_VALUES:
            raise InputError(f"{name} has {size:.7g} values, past the limit of {MAX_AXIS_VALUES:.0e}. Use fewer.")


def _tolerance(solver: Solver, typed: object) -> float:
    tolerance = solver.tolerance if typed is None else to_number("tolerance", typed, "1")
    if not 0 < tolerance < 1:
        raise InputError(f"tolerance is a relative error between 0 and 1, such as 1e-3, but is {tolerance:g}.")
    return tolerance

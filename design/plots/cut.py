"""The part of a table that a picture shows: the axes that vary, and a value for each of the others."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ...catalog.request import check_fixed
from ...catalog.sampling import sample
from ...catalog.stored import StoredTable
from ...solvers import InputError
from ...solvers.arrays import Array
from ...solvers.axes import Range, as_axis, checked_axis, read_values
from ...solvers.errors import unknown

MOST_POINTS = 10**6
_SHORT_LIST = 10


@dataclass(frozen=True)
class Cut:
    table: StoredTable
    outputs: tuple[str, ...]
    interpolation: str
    varying: dict[str, Array]
    held: dict[str, Any]
    given: frozenset[str]
    """The axes that the user named."""
    listed: frozenset[str]
    """Those that were given a short list, which asks for a curve or a panel for each value."""

    def at(self, held: dict[str, Any]) -> Self:
        """The cut with more axes held."""
        varying = {name: values for name, values in self.varying.items() if name not in held}
        return replace(self, varying=varying, held=self.held | held)

    def each(self, name: str | None) -> list[Self]:
        """A cut for each value of an axis; with no axis, this one."""
        return [self] if name is None else [self.at({name: value}) for value in self.varying[name].tolist()]

    @property
    def setting(self) -> dict[str, Any]:
        """Every parameter that has one value."""
        fixed = {name: axis.values.item() for name, axis in self.table.fixed.items() if name not in self.varying}
        return fixed | self.held

    def continuous(self, name: str) -> bool:
        return self.table.parameters[name].continuous

    def logarithmic(self, name: str) -> bool:
        """Whether the axis is spaced that way, and is wide enough for it to matter."""
        values = self.varying[name]
        return self.table.parameters[name].logarithmic and bool(values[-1] >= 8 * values[0])

    def look_up(self, points: Mapping[str, Array]) -> dict[str, Array]:
        """The outputs, `error` and `status` at values of the varying axes that broadcast together."""
        arrays = {
            name: np.array(value, object if isinstance(value, str) else float) for name, value in self.held.items()
        }
        arrays |= points
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        flat = {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}
        found = sample(self.table, flat, math.prod(shape), [*self.outputs, "error"], self.interpolation)
        return {name: values.reshape(shape) for name, values in found.items()}

    def grid(self, *names: str) -> dict[str, Array]:
        """The look-up at every combination of the varying axes, in this order."""
        return self.look_up(dict(zip(names, np.ix_(*(self.varying[name] for name in names)), strict=True)))


def make_cut(table: StoredTable, point: Mapping[str, Any], outputs: Collection[str], interpolation: str) -> Cut:
    values, listed = {}, set()
    for name, typed in point.items():
        if name in table.outputs and name not in table.parameters:
            raise InputError(
                f"{name} is an output of {table.name}, not an axis. "
                f"Draw it with --output {name}, or use find for the cells that reach a value."
            )
        if name not in table.parameters:
            raise unknown(f"axis of {table.name}:", name, table.parameters)
        axis = table.parameters[name]
        if name in table.fixed and name != "angle":  # symmetry may fold another angle onto a fixed one
            check_fixed(table, axis, axis.typed_array(typed))
            continue
        many = as_axis(axis.parameter, typed)
        if many is None:
            values[name] = read_values(axis.parameter, axis.typed_array(typed)).ravel()
        elif many.size > MOST_POINTS:
            raise InputError(f"{name} has {many.size:.7g} values. A plot takes up to {MOST_POINTS}: use a larger step.")
        else:
            checked = checked_axis(axis.parameter, many)
            values[name] = checked if axis.parameter.textual else np.sort(checked)
            if not isinstance(many, Range) and many.size <= _SHORT_LIST:
                listed.add(name)
        if name != "angle":
            axis.locate(values[name])
    # An axis that the outputs do not depend on needs no value.
    used = {dim for output in outputs for dim in table.outputs[output].dims}
    values = {name: axis.values if name in used else axis.values[:1] for name, axis in table.axes.items()} | values
    varying = {name: each for name, each in values.items() if each.size > 1}
    held = {name: each.item() for name, each in values.items() if each.size == 1}
    return Cut(table, tuple(outputs), interpolation, varying, held, frozenset(point), frozenset(listed))

"""Find values along one axis of a table."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.declaration import Parameter
from ..solvers.errors import unknown
from ..solvers.nested import is_list, list_numbers
from ..solvers.units import with_unit

_ON_NODE = 1e-9
"""A value this close to a node, as a share of the distance to the next, is that node."""


class Place(NamedTuple):
    """Where values lie on an axis."""

    lower: Array
    """The node at or below each value."""
    between: Array
    """Whether the value lies past that node."""
    position: Array
    """The value, on the scale of `TableAxis.nodes`."""

    def part(self, which: slice | Array) -> "Place":
        return Place(self.lower[which], self.between[which], self.position[which])


class TableAxis:
    """Ascending numbers, or text. Text and whole numbers have nothing between them."""

    def __init__(self, name: str, values: Array, attrs: Mapping[str, Any]) -> None:
        text = values.dtype.kind not in "fiu"
        self.values = values.astype(object) if text else values
        self.attrs = attrs
        choices = tuple(values.tolist()) if text else ()
        self.parameter = Parameter(name, name, attrs["units"], choices=choices, list_units=_list_units(choices, attrs))
        self.continuous = values.dtype.kind == "f"
        self._logarithmic = self.continuous and attrs["units"] != "degree" and _nearer_geometric(values)
        self.nodes = self._scaled(self.values)
        """The values on the scale that they are interpolated on."""

    def _scaled(self, values: Array) -> Array:
        return np.log(values) if self._logarithmic else values

    def typed_array(self, typed: Any) -> Array:
        """What the user gave, as an array with one element for each value."""
        name = self.parameter.name
        if hasattr(typed, "magnitude"):
            raise InputError(
                f"{name}: give a quantity as text, like '100 um', or as a number in {self.parameter.unit}."
            )
        if self.parameter.list_units and is_list(typed) and not hasattr(typed, "dims"):
            one = self.parameter.is_one_list(typed)
            return np.fromiter([typed], object).reshape(()) if one else np.fromiter(typed, object)
        return np.asarray(typed) if hasattr(typed, "__array__") else np.array(typed, object)

    @property
    def extent(self) -> str:
        """What the axis covers, in words."""
        unit = self.parameter.unit
        if self.continuous and self.values.size > 1:
            return f"{self.values[0]:.10g} to {with_unit(self.values[-1], unit)}"
        return ", ".join(with_unit(value, unit) for value in self.values.tolist())

    def locate(self, wanted: Array) -> Place:
        """The places of checked values, in a flat array. One that the axis does not cover is refused."""
        values = self.values
        if self.parameter.choices:
            choices = {choice: number for number, choice in enumerate(self.parameter.choices)}
            if absent := set(wanted) - set(choices):
                raise unknown(self.parameter.name, absent.pop(), choices)
            lower = np.array([choices[value] for value in wanted], int)
            return Place(lower, np.zeros(lower.size, bool), lower)
        below = np.clip(np.searchsorted(values, wanted) - 1, 0, max(values.size - 2, 0))
        above = np.minimum(below + 1, values.size - 1)
        nearest = np.where(wanted - values[below] < values[above] - wanted, below, above)
        slack = _ON_NODE * (values[above] - values[below]) + 1e-12 * np.abs(values[nearest])
        between = np.abs(wanted - values[nearest]) > slack
        outside = between & ((wanted < values[0]) | (wanted > values[-1]) | (not self.continuous))
        if outside.any():
            name, value = self.parameter.name, with_unit(wanted[outside][0], self.parameter.unit)
            raise InputError(
                f"{name} = {value} is outside the table, whose {name} is {self.extent}. "
                "Build a table that covers it, or use solve."
            )
        return Place(np.where(between, below, nearest), between, self._scaled(np.where(between, wanted, values[0])))


def _list_units(choices: tuple[str, ...], attrs: Mapping[str, Any]) -> tuple[str, ...]:
    lists = [list_numbers(choice) for choice in choices if choice.startswith("[")]
    return (attrs["units"] or "1",) * lists[0][0].size if lists else ()


def _nearer_geometric(values: Array) -> bool:
    """Whether the steps are clearly more even in their logarithm, as those of a gap or a decade scale are."""
    if values.size < 3 or values[0] <= 0:
        return False
    linear, geometric = np.diff(values), np.diff(np.log(values))
    return bool(geometric.max() / geometric.min() < 0.9 * linear.max() / linear.min())

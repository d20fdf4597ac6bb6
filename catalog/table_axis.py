"""Find values along one axis of a table."""

from collections.abc import Mapping
from functools import cached_property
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
        self.logarithmic = self.continuous and attrs["units"] != "degree" and _nearer_geometric(values)
        self.nodes = self.scaled(self.values)
        """The values on the scale that they are interpolated on."""

    def scaled(self, values: Any) -> Array:
        return np.log(values) if self.logarithmic else values

    def unscaled(self, positions: Array) -> Array:
        return np.exp(positions) if self.logarithmic else positions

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

    @cached_property
    def edges(self) -> Array:
        """Each node's own small range, end after end: a number with an odd count of edges below it is on a node."""
        steps = np.diff(self.values)
        slack = _ON_NODE * np.abs(self.values) + 1e-12
        if steps.size:
            nearest = np.minimum(np.r_[steps, np.inf], np.r_[np.inf, steps])
            slack = np.minimum(_ON_NODE * nearest + 1e-12 * np.abs(self.values), nearest / 4)
        return np.column_stack([self.values - slack, self.values + slack]).ravel()

    def covers(self, wanted: Array) -> Array:
        """Whether the axis has an answer for each checked value."""
        if self.parameter.choices:
            return np.array([value in self.parameter.choices for value in wanted], bool)
        return self._covered(self._rank(wanted))

    def _rank(self, wanted: Array) -> Array:
        """How many edges lie below each value."""
        if self.edges.size > 128 or wanted.size < 10_000:
            return np.searchsorted(self.edges, wanted)
        rank = np.zeros(wanted.shape, np.uint8)
        for edge in self.edges:  # counting has no branch to mispredict, which makes it several times faster
            rank += (wanted > edge).view(np.uint8)
        return rank.astype(np.intp)

    def _covered(self, rank: Array) -> Array:
        return (rank > 0) & (rank < self.edges.size) if self.continuous else rank % 2 == 1

    def locate(self, wanted: Array) -> Place:
        """The places of checked values, in a flat array. One that the axis does not cover is refused."""
        if self.parameter.choices:
            choices = {choice: number for number, choice in enumerate(self.parameter.choices)}
            if absent := set(wanted) - set(choices):
                raise unknown(self.parameter.name, absent.pop(), choices)
            lower = np.array([choices[value] for value in wanted], int)
            return Place(lower, np.zeros(lower.size, bool), lower)
        rank = self._rank(wanted)
        if not (covered := self._covered(rank)).all():
            name, value = self.parameter.name, with_unit(wanted[~covered][0], self.parameter.unit)
            raise InputError(
                f"{name} = {value} is outside the table, whose {name} is {self.extent}. "
                "Build a table that covers it, or use solve."
            )
        return Place((rank - 1) >> 1, rank & 1 == 0, self.scaled(wanted))

    def share(self, place: Place) -> Array:
        """How far each value lies toward the next node, from 0 to 1, on the plain scale."""
        if not place.between.any():
            return np.zeros(place.lower.size)
        below = np.minimum(place.lower, self.values.size - 2)
        share = (self.unscaled(place.position) - self.values[below]) / np.diff(self.values)[below]
        return np.where(place.between, share, 0)


def _list_units(choices: tuple[str, ...], attrs: Mapping[str, Any]) -> tuple[str, ...]:
    lists = [list_numbers(choice) for choice in choices if choice.startswith("[")]
    return (attrs["units"] or "1",) * lists[0][0].size if lists else ()


def _nearer_geometric(values: Array) -> bool:
    """Whether the steps are clearly more even in their logarithm, as those of a gap or a decade scale are."""
    if values.size < 3 or values[0] <= 0:
        return False
    linear, geometric = np.diff(values), np.diff(np.log(values))
    return bool(geometric.max() / geometric.min() < 0.9 * linear.max() / linear.min())

"""What a solver says about itself. Checking, planning, storage and help all read this and nothing else."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Array
from .errors import InputError, unknown
from .nested import is_list, list_text
from .status import Status
from .units import to_number, with_unit


class Sharing(IntEnum):
    """How much work the values of a parameter share when they lie in one block."""

    NONE = 0
    """Each value is a separate call of `Solver.fill`."""
    START = 1
    """Each value costs about as much as a call, but starts from the work on the one before."""
    ASSEMBLY = 2
    """The values share the set-up, and each costs a small solve."""
    ALL = 3
    """Further values cost next to nothing."""


@dataclass(frozen=True)
class Parameter:
    """An input of a solver: a number in `unit`, one of `choices`, or a list of numbers."""

    name: str
    long_name: str
    unit: str = "1"
    default: float | str | None = None
    required: bool = False
    choices: tuple[str, ...] = ()
    minimum: float = -np.inf
    maximum: float = np.inf
    positive: bool = False
    integer: bool = False
    sharing: Sharing = Sharing.NONE
    list_units: tuple[str, ...] = ()
    """Makes a list one value: a flat list with one unit here, or a list of rows with a unit for each column."""

    @property
    def textual(self) -> bool:
        """Whether checked values are text, with nothing between them."""
        return bool(self.choices or self.list_units)

    def is_one_list(self, value: Any) -> bool:
        """Whether a typed list is one value. With one more level of nesting, or of names, it is an axis."""
        if not self.list_units or not len(value):
            return False
        first = value[0]
        if any(isinstance(item, str) and re.match(r"\s*([([]|(?!nan|inf)[a-z])", item, re.I) for item in value):
            return False
        return not is_list(first) or (len(self.list_units) > 1 and not (len(first) and is_list(first[0])))

    def read(self, value: object) -> float | str:
        """One typed value as a choice, a list's text, or a number in this parameter's unit."""
        if not self.textual:
            return to_number(self.name, value, self.unit)
        if self.list_units and (is_list(value) or str(value).lstrip().startswith(("[", "("))):
            return list_text(self.name, value, self.list_units)
        if not self.choices:
            raise InputError(f"{self.name} must be a list, but is {value!r}.")
        for choice in self.choices:
            if str(value).strip().lower() == choice.lower():
                return choice
        raise unknown(self.name, value, self.choices)

    def admit(self, numbers: Array) -> Array:
        """The numbers, if all are within the limits."""
        for broken, rule in (
            (self.positive and numbers.min() <= 0, "above 0"),
            (numbers.min() < self.minimum, f"at least {with_unit(self.minimum, self.unit)}"),
        ):
            if broken:
                raise InputError(f"{self.name} must be {rule}, but is {with_unit(numbers.min(), self.unit)}.")
        if numbers.max() > self.maximum:
            limit, value = with_unit(self.maximum, self.unit), with_unit(numbers.max(), self.unit)
            raise InputError(f"{self.name} must be at most {limit}, but is {value}.")
        if not self.integer:
            return numbers
        if (fractional := numbers[numbers % 1 != 0]).size:
            raise InputError(f"{self.name} must be a whole number, but is {fractional[0]:g}.")
        return numbers.astype(np.int64)

    @property
    def attrs(self) -> dict[str, Any]:
        """The labels of this parameter as a coordinate."""
        return {"long_name": self.long_name, "units": self.unit}


@dataclass(frozen=True)
class Output:
    """A result of a solver: one number for each point of the axes that it depends on."""

    name: str
    long_name: str
    unit: str = "1"
    depends_on: frozenset[str] | None = None
    """Parameter names; None for all."""

    @cached_property
    def blank(self) -> np.generic:
        """The value of a point that has not been computed, in the type of the output."""
        return np.uint8(Status.PENDING) if self is STATUS else np.float64(np.nan)

    @cached_property
    def attrs(self) -> dict[str, Any]:
        """The labels of this output as a variable."""
        attrs: dict[str, Any] = {"long_name": self.long_name, "units": self.unit}
        if self is STATUS:
            attrs["flag_values"] = [status.value for status in Status]
            attrs["flag_meanings"] = " ".join(status.label for status in Status)
        return attrs


ERROR = Output("error", "estimated relative numerical error of the main output")
STATUS = Output("status", "state of the main output")


@dataclass(frozen=True)
class Solver:
    """A solver's declaration."""

    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    outputs: tuple[Output, ...]
    """The main output first, `ERROR` and `STATUS` last."""
    tolerance: float
    check: Callable[[Mapping[str, Array]], None]
    """Takes every parameter's values, defaults included; raises `InputError` if they do not go together."""
    fill: Callable[[Mapping[str, Any], float], Mapping[str, Array | float]]
    """Takes values and a tolerance, and returns outputs that broadcast against the values; those left out are NaN.

    A parameter that shares no work comes as one value. The others come as an open mesh, like `numpy.ix_`, in the
    order of `parameters`. Parameters that were not given and have no default are absent.
    """
    solves_per_block: int
    """How many points, not counting axes that share all work, make a small table's block: a second at most."""
    solves_per_call: int
    """The set-up of one call of `fill`, in the same measure."""
    slow_parameters: Callable[[Mapping[str, Array]], tuple[str, ...]] = lambda _: ()
    """Takes what `check` does, and names the parameters whose every new value then takes seconds to set up."""

    def parameter(self, name: str) -> Parameter:
        if name not in self._by_name:
            raise unknown(f"{self.name} parameter", name, self._by_name)
        return self._by_name[name]

    @cached_property
    def _by_name(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

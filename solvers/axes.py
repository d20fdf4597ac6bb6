"""Typed values of a parameter: one value, a list, or a range."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import Array
from .declaration import Parameter
from .errors import InputError, unknown
from .nested import is_list
from .units import to_number, with_unit

SAME_VALUE = 1e-12
"""Two values this close, relatively, differ by rounding alone."""


@dataclass(frozen=True)
class Range:
    """Evenly spaced values, counted before they are made. Both ends are among them."""

    start: float
    stop: float
    size: int
    logarithmic: bool = False

    def values(self) -> Array:
        values = (np.geomspace if self.logarithmic else np.linspace)(self.start, self.stop, self.size)
        # Rounding makes 0.1 + 2 × 0.1 the very number 0.3.
        scale = values if self.logarithmic else max(abs(self.start), abs(self.stop)) or 1.0
        shift = 10.0 ** np.clip(13 - np.ceil(np.log10(scale)), -300, 300)
        return np.rint(values * shift) / shift


def as_axis(parameter: Parameter, value: Any) -> Range | Array | None:
    """The unchecked values if `value` makes an axis, and None if it is one value."""
    if isinstance(value, float | int | str):
        return None
    if isinstance(value, Mapping):
        return _range(parameter, value)
    if parameter.list_units and is_list(value):
        return None if parameter.is_one_list(value) else np.fromiter(value, object, len(value))
    if isinstance(value, range):
        return Range(value[0], value[-1], len(value)) if value else np.empty(0)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return np.fromiter(value, object, len(value))
    if hasattr(value, "units") and hasattr(value, "magnitude"):
        raise InputError(
            f"{parameter.name}: give a quantity as text, like '100 um', or as numbers in {parameter.unit}."
        )
    if not hasattr(value, "__array__") or np.ndim(value) == 0:
        return None
    if np.ndim(value) > 1:
        raise InputError(f"{parameter.name} has {np.ndim(value)} dimensions. Give a flat list of values.")
    return np.asarray(value)


def read_values(parameter: Parameter, typed: Array) -> Array:
    """Typed values of any shape as choices, or as finite numbers in the parameter's unit."""
    if typed.dtype.kind in "fiu" and not parameter.textual and np.isfinite(typed).all():
        return typed.astype(float)
    items = (item.item() if getattr(item, "ndim", 1) == 0 else item for item in typed.flat)
    values = [parameter.read(item) for item in items]
    return np.array(values, object if parameter.textual else float).reshape(typed.shape)


def checked_value(parameter: Parameter, typed: Any) -> float | str:
    """One valid value. A plain one well within its limits needs no array."""
    if type(typed) in (float, int, str) and not parameter.integer:
        value = parameter.read(typed)
        if isinstance(value, str) or max(parameter.minimum, 0) < value <= parameter.maximum:
            return value
    return checked_axis(parameter, np.fromiter([typed], object)).item()


def checked_axis(parameter: Parameter, axis: Range | Array) -> Array:
    """An axis's values: at least one, each valid, none twice."""
    if axis.size == 0:
        raise InputError(f"{parameter.name} is an empty axis. Give it at least one value.")
    values = read_values(parameter, axis.values() if isinstance(axis, Range) else axis)
    if not parameter.textual:
        values = parameter.admit(values)
    if values.size == 1:
        return values
    ordered = np.sort(values)
    if parameter.textual:
        repeated = ordered[1:] == ordered[:-1]
    else:
        repeated = np.diff(ordered) <= SAME_VALUE * np.abs(ordered[1:])
    if repeated.any():
        value = with_unit(ordered[1:][repeated][0], parameter.unit)
        raise InputError(f"{parameter.name} has the value {value} twice. Give each value of an axis once.")
    return values


def _range(parameter: Parameter, typed: Mapping[str, Any]) -> Range:
    name = parameter.name
    if parameter.textual:
        raise InputError(f"{name} cannot be a range. Give a list of its values.")
    keys = ("start", "stop", "step", "num", "scale")
    for key in typed:
        if key not in keys:
            raise unknown(f"key in the range of {name}:", key, keys)
    if "start" not in typed or "stop" not in typed or ("step" in typed) == ("num" in typed):
        raise InputError(f"The range of {name} needs start, stop, and either step or num.")
    start, stop = (to_number(f"{name}.{key}", typed[key], parameter.unit) for key in ("start", "stop"))
    if not math.isfinite(stop - start):
        raise InputError(f"The range of {name} is too wide to compute with. Bring start and stop closer.")
    scale = Parameter(f"{name}.scale", "spacing", choices=("linear", "log")).read(typed.get("scale", "linear"))
    if scale == "log" and ("step" in typed or min(start, stop) <= 0):
        raise InputError(f"The log range of {name} needs num, not step, and a start and stop above 0.")
    if "step" in typed:
        return _stepped(name, start, stop, to_number(f"{name}.step", typed["step"], parameter.unit))
    number = to_number(f"{name}.num", typed["num"], "1")
    if number % 1 or number < (1 if start == stop else 2):
        raise InputError(f"{name}.num must be a whole number, at least 2 to hold both ends, but is {number:g}.")
    return Range(start, stop, int(number), scale == "log")


def _stepped(name: str, start: float, stop: float, step: float) -> Range:
    if step == 0:
        raise InputError(f"{name}.step is zero. Give the distance between values, or give num instead.")
    if step < 0 and stop > start:
        raise InputError(f"{name}.step is negative, but stop is above start. Drop the minus sign, or swap the ends.")
    steps = min(abs((stop - start) / step), 1e300)
    whole = math.floor(steps + 1e-6)
    last = stop if steps - whole < 1e-6 else start + math.copysign(whole * step, stop - start)
    return Range(start, last, whole + 1)

"""Numbers with units. A bare number is in the parameter's own unit; text with another unit is converted."""

import math
import re
from functools import cache
from numbers import Real
from typing import Any

from .errors import InputError

_QUANTITY = re.compile(r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?|nan))\s*([^\W\d_]{0,30}|°|%)", re.I)
# In a workshop a mil is a thousandth of an inch; pint takes it for an angle.
_WORKSHOP_UNITS = {"mil": "thou", "mils": "thou", "microns": "micron", "°": "degree"}
# The commonest conversions need not wait for pint to load.
_POWERS = {"mm": {"nm": -6, "um": -3, "µm": -3, "cm": 1, "m": 3}, "GHz": {"Hz": -9, "kHz": -6, "MHz": -3, "THz": 3}}


def to_number(key: str, value: object, unit: str) -> float:
    """The finite number that `value` stands for, in `unit`."""
    if isinstance(value, str):
        number = _parse(key, value, unit)
    elif isinstance(value, float | int | Real) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
    else:
        raise InputError(f"{key}: {value!r} is not a number. {_form(unit)}")
    if not math.isfinite(number):
        raise InputError(f"{key} must be finite, but is {number}. {_form(unit)}")
    return number


def with_unit(value: object, unit: str) -> str:
    """A value as messages show it."""
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return text if unit in ("", "1") else f"{text} {unit}"


def _form(unit: str) -> str:
    return "Give a plain number." if unit == "1" else f"Give a number in {unit}, or a number and its unit as text."


def _parse(key: str, text: str, unit: str) -> float:
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if not match:
        comma = " Write decimals with a point." if re.search(r"\d,\d", text) else ""
        raise InputError(f"{key}: cannot read {text!r} as a number. {_form(unit)}{comma}")
    number, given = float(match[1]), match[2]
    if not given or given.lower() == unit.lower():
        return number
    if given in _POWERS.get(unit, ()):
        return float(f"{number * 10.0 ** _POWERS[unit][given]:.14g}")
    registry = _registry()
    name = _WORKSHOP_UNITS.get(given.lower(), given)
    if name not in registry:
        raise InputError(f"{key}: unknown unit {given!r} in {text!r}. {_form(unit)}")
    source, target = registry.Unit(name), registry.Unit("" if unit == "1" else unit)
    # Root units, not dimensions: to pint an angle and a percentage are both dimensionless.
    if registry.get_root_units(source)[1] != registry.get_root_units(target)[1]:
        raise InputError(f"{key}: {given!r} is the wrong kind of unit in {text!r}. {_form(unit)}")
    # Rounding makes "50 um" the very number 0.05.
    return float(f"{registry.convert(number, source, target):.14g}")


@cache
def _registry() -> Any:
    import pint  # takes half a second, so only text with a foreign unit pays for it

    return pint.UnitRegistry()

"""The words in a picture."""

import textwrap
from collections.abc import Iterable

from ...catalog.csv_writing import heading
from ...solvers.units import with_unit
from .choice import WAVENUMBER_OUTPUTS
from .cut import Cut

_LONGEST_LIST = 30
_SYMBOLS = {"index": "β / k₀", "attenuation": "α"}


def axis_label(cut: Cut, name: str) -> str:
    axis = cut.table.parameters[name].parameter
    return heading(name, "" if axis.textual else axis.unit)


def output_label(cut: Cut, name: str) -> str:
    attrs = cut.table.outputs[name].attrs
    return wrapped(
        heading(_SYMBOLS[name] if cut.outputs == WAVENUMBER_OUTPUTS else attrs["long_name"], attrs["units"]), 34
    )


def value_text(cut: Cut, name: str) -> str:
    """A held value. A long list is cut short, and then told from the others by its place on the axis."""
    value, axis = cut.setting[name], cut.table.parameters[name]
    if not isinstance(value, str):
        return with_unit(float(f"{value:.6g}"), axis.parameter.unit).replace(" degree", "°")
    text = value.replace(".0,", ",").replace(".0]", "]")
    if len(text) <= _LONGEST_LIST:
        return text
    place = f" (no. {axis.values.tolist().index(value) + 1})" if axis.values.size > 1 else ""
    return f"{text[: _LONGEST_LIST - 10]}…{place}"


def setting_text(cut: Cut, name: str) -> str:
    return f"{name} = {value_text(cut, name)}"


def settings_text(cut: Cut, names: Iterable[str], width: int) -> str:
    """Held values, with lines broken only between them."""
    joined = ", ".join(setting_text(cut, name).replace(" ", "\N{NO-BREAK SPACE}") for name in names)
    return textwrap.fill(joined, width, break_on_hyphens=False).replace("\N{NO-BREAK SPACE}", " ")


def wrapped(text: str, width: int) -> str:
    """Up to three lines, without the control characters that an SVG file cannot hold."""
    return textwrap.fill("".join(c if c.isprintable() else " " for c in text), width, max_lines=3, placeholder=" …")

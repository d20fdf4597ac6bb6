"""Tables of numbers, however a spreadsheet saved them."""

import csv
import io
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.declaration import Parameter
from ..solvers.units import to_number
from .text_files import read_text

_HEADING = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\]|/\s*(\S+)|\sin\s+(\S+))?", re.S)
_SPELLINGS = "mm cm um µm m in mil Hz kHz MHz GHz THz deg rad ohm nH pF"
_UNITS = {unit.lower(): unit for unit in _SPELLINGS.split()} | {"μm": "µm", "ω": "ohm", "°": "deg", "-": "", "1": ""}
"""By lower case: headings are often in capitals."""
_ALIASES = {"freq": "frequency", "f": "frequency", "n": "index", "refractive_index": "index", "radius": "r"}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""A number that reads both as thousands and as a decimal."""
_NUMBER = re.compile(r"[-+−]?[\d.,]*\d[\d.,]*(e[-+]?\d+)?", re.I)


@dataclass(frozen=True)
class Sheet:
    values: dict[str, Array]
    """The columns that were asked for, checked and in their own units."""
    others: list[tuple[str, list[str]]]
    """Every other column's heading and text."""
    lines: list[int]
    """The line of the file that each row ends on."""


def read_sheet(path: Path, wanted: Mapping[str, Parameter]) -> Sheet:
    """The rows under the line that names the most of the wanted columns."""
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as CSV.")
    delimiter, rows = _rows(path, text, wanted)
    (_, header), body = rows[0], []
    width = max(n + 1 for n, heading in enumerate(header) if heading.strip())
    for line, row in rows[1:]:
        if any(cell.strip() for cell in row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: {len(row)} cells under {len(header)} headings. Give each column a heading; "
                "decimal commas need semicolons between the cells."
            )
        if row != header:
            body.append((line, row + [""] * (width - len(row))))
    columns = [_heading(heading, wanted) for heading in header]
    if body and (units := _units_row(columns, body[0][1], wanted)):
        columns, body = units, body[1:]
    if not body:
        raise InputError(f"{path} has headings but no rows. Add a row for each point.")
    lines, known, others = [line for line, _ in body], {}, []
    for n, heading in enumerate(header):
        cells, (name, unit) = [row[n] if n < len(row) else "" for _, row in body], columns[n]
        if name in known:
            raise InputError(f"{path} has two columns for {name}. Keep one, or rename the other.")
        if name is not None:
            known[name] = unit, [cell.strip() for cell in cells]
        elif heading.strip() or any(cells):
            others.append((heading.strip(), cells))
    numeric = [cells for name, (_, cells) in known.items() if not wanted[name].textual]
    _check_decimal_mark(path, delimiter, numeric, lines)
    values = {name: _column(path, wanted[name], unit, cells, lines) for name, (unit, cells) in known.items()}
    return Sheet(values, others, lines)


def _heading(text: str, wanted: Mapping[str, Parameter]) -> tuple[str | None, str]:
    """The wanted name that a heading stands for, and its unit."""
    match = _HEADING.fullmatch(unicodedata.normalize("NFKC", text).strip().lstrip("#\ufeff").strip())
    label, *units = match.groups() if match else ("",)
    name, unit = re.sub(r"[\s-]+", "_", label.lower()), next((unit.strip() for unit in units if unit), "")
    stem, _, tail = name.rpartition("_")
    if name not in wanted and not unit and tail in _UNITS and tail != "1":
        name, unit = stem, tail
    name = name if name in wanted else _ALIASES.get(name, name)
    if name == "index" and unit.replace(" ", "").lower() in ("r", "x,y", "x;y"):
        unit = ""
    return name if name in wanted else None, _UNITS.get(unit.lower(), unit)


def _units_row(
    columns: list[tuple[str | None, str]], row: list[str], wanted: Mapping[str, Parameter]
) -> list[tuple[str | None, str]] | None:
    """The columns with their units, if a row holds nothing but units that agree with the headings."""
    stated = []
    for (name, unit), cell in zip(columns, row + [""] * len(columns), strict=False):
        own = _UNITS.get(text := cell.strip(" ()[]").lower(), "")
        if name and not wanted[name].textual and text and (text not in _UNITS or (unit and own and own != unit)):
            return None
        stated.append((name, own or unit, bool(name and own)))
    return [(name, unit) for name, unit, _ in stated] if any(given for *_, given in stated) else None


def _rows(path: Path, text: str, wanted: Mapping[str, Parameter]) -> tuple[str, list[tuple[int, list[str]]]]:
    """The delimiter, and the rows from the headings on that are neither empty nor comments."""
    lines, best = text.split("\n"), (0, 0, ";")
    for number, line in enumerate(lines[:200]):
        for delimiter in ";\t,|":
            cells = next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True), [])
            if (score := len({_heading(cell, wanted)[0] for cell in cells} - {None})) > best[0]:
                best = score, number, delimiter
    score, start, delimiter = best
    if not score:
        raise InputError(
            f"{path} has no line of headings that names any of: {', '.join(wanted)}. Add one above the numbers, "
            "with commas, semicolons or tabs between the names."
        )
    reader = csv.reader(io.StringIO("\n".join(lines[start:])), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = [(start + reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
    except csv.Error as error:
        raise InputError(f"{path}, line {start + reader.line_num}: {error}. Check its quotation marks.") from None
    remarks = [row[0].lstrip().startswith("#") and not any(row[1:]) for _, row in rows]
    # A single column shows no delimiter, so a comma in it may as well be one.
    return delimiter if len(rows[0][1]) > 1 else "", [
        rows[0],
        *(r for r, x in zip(rows[1:], remarks[1:], strict=True) if not x),
    ]


def _check_decimal_mark(path: Path, delimiter: str, columns: list[list[str]], lines: list[int]) -> None:
    """Refuse a file in which a comma or a point may separate thousands."""
    marked = {
        mark: [(line, cell) for cells in columns for line, cell in zip(lines, cells, strict=True) if mark in cell]
        for mark in ",."
    }
    usual = "," if delimiter == ";" else "."
    for mark, cells in marked.items():
        doubtful = [(line, cell) for line, cell in cells if _GROUPED.fullmatch(cell)]
        rival = marked["." if mark == "," else ","]
        if doubtful and (rival or (mark != usual and len(doubtful) == len(cells) and delimiter + mark != ";.")):
            line, cell = doubtful[0]
            raise InputError(
                f"{path}, line {line}: {cell!r} is ambiguous, as its {mark!r} may mark decimals or thousands. "
                "Save the file with decimal points throughout, and no thousands separator."
            )


def _column(path: Path, parameter: Parameter, unit: str, cells: list[str], lines: list[int]) -> Array:
    read, where = {}, f"{path}, heading"
    try:
        factor = to_number(parameter.name, f"1 {unit}", parameter.unit) if unit and not parameter.textual else 1
        for line, cell in zip(lines, cells, strict=True):
            if cell in read:
                continue
            where, text = f"{path}, line {line}", cell.removeprefix("'").translate(_FULL_WIDTH)
            if not text:
                raise InputError(f"{parameter.name} is empty. Fill the cell in, or remove the row.")
            if parameter.textual:
                read[cell] = parameter.read(text)
                continue
            number = to_number(parameter.name, text if "." in text else text.replace(",", ".", 1), parameter.unit)
            read[cell] = float(f"{number * factor:.13g}") if factor != 1 and _NUMBER.fullmatch(text) else number
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return np.array([read[cell] for cell in cells], object if parameter.textual else float)

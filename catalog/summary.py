"""A table or a catalog for people: rows of text for the command line, and the same as HTML for a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from ..solvers.units import with_unit

Rows = list[tuple[str, ...]]


def table_sections(facts: Mapping[str, Any]) -> dict[str, Rows]:
    """The rows of `Table.info()` under their titles. The first section has no title, and none is empty."""
    # A table with no values has no error either, which is not the same as being exact.
    error = f"at most {facts['largest_error']:.1e}" if facts["largest_error"] else "none estimated"
    sections: dict[str, Rows] = {
        "": [
            *((key, facts[key]) for key in ("name", "description", "solver", "version", "created") if facts[key]),
            ("points", f"{facts['points']:,}: {status_summary(facts['statuses'])}"),
            ("error", f"{error}, for a tolerance of {facts['tolerance']:g}"),
            ("path", facts["path"]),
        ],
        "Axes": [(name, extent(**axis)) for name, axis in facts["axes"].items()],
        "Fixed": [(name, with_unit(fixed["value"], fixed["units"])) for name, fixed in facts["fixed"].items()],
        "Outputs": [(name, o["long_name"], o["units"].removeprefix("1")) for name, o in facts["outputs"].items()],
    }
    return {title: rows for title, rows in sections.items() if rows}


def status_summary(statuses: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {label}" for label, count in statuses.items())


def extent(values: Sequence[Any], units: str) -> str:
    texts = [with_unit(value, "") for value in values]
    if len(values) <= 8 or isinstance(values[0], str):
        return with_unit(", ".join(texts), units)
    return f"{with_unit(f'{texts[0]} to {texts[-1]}', units)}, {len(values)} values"


def catalog_rows(tables: Iterable[Mapping[str, Any]]) -> Rows:
    """The headings, and a row for each table's `info()`."""
    rows = [(t["name"], t["solver"], f"{t['points']:,}", " × ".join(t["axes"]), t["version"]) for t in tables]
    return [("table", "solver", "points", "axes", "version"), *rows]


def table_html(facts: Mapping[str, Any]) -> str:
    sections = table_sections(facts).items()
    return "<div>" + "".join(_html([(title,)] if title else [], rows) for title, rows in sections) + "</div>"


def catalog_html(place: str, tables: Sequence[Mapping[str, Any]], faults: Iterable[str]) -> str:
    descriptions = ["description", *(facts["description"] for facts in tables)]
    headings, *rows = ((*row, text) for row, text in zip(catalog_rows(tables), descriptions, strict=True))
    listing = _html([headings], rows) if rows else "<p>It has no tables that can be read.</p>"
    notes = "".join(f"<p>{_text(fault)}</p>" for fault in faults)
    return f"<div><p>Catalog at {_text(place)}</p>{listing}{notes}</div>"


def _html(headings: Rows, rows: Rows) -> str:
    def lines(tag: str, rows: Rows) -> str:
        cells = ("".join(f'<{tag} style="text-align: left">{_text(cell)}</{tag}>' for cell in row) for row in rows)
        return "".join(f"<tr>{row}</tr>" for row in cells)

    return f"<table><thead>{lines('th', headings)}</thead><tbody>{lines('td', rows)}</tbody></table>"


def _text(text: str) -> str:
    # A notebook typesets what lies between two delimiters of mathematics, unless they are in different elements.
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")

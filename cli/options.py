"""Options that commands share, and the reading of `key=value` words."""

from typing import Annotated, Any

import typer

from ..solvers import InputError
from ..solvers.nested import parse_brackets

CatalogOption = Annotated[
    str | None,
    typer.Option("--catalog", metavar="DIR", help="The catalog's folder. Default: LENSATLAS_CATALOG, or else atlas."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON value, and nothing else.")]
TableArgument = Annotated[str, typer.Argument(metavar="TABLE", help="A name from `lensatlas list`.")]
VaryOption = Annotated[
    list[str] | None,
    typer.Option("--vary", metavar="AXIS", help="The axis to solve for. For two, repeat it or use a comma."),
]
ValuesArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="KEY=VALUE...",
        help="One value (gap=0.1, gap=100um), a list (size=2,2.5,3) or a range (size=1:3:0.5, the stop included).",
    ),
]


def read_assignments(words: list[str] | None) -> dict[str, Any]:
    """Each key with its text, its list of texts, or its range."""
    values: dict[str, Any] = {}
    for word in words or ():
        typed_key, equals, text = word.partition("=")
        key = typed_key.strip().lower()
        if not (key and equals and text.strip()):
            raise InputError(f"Cannot read {word!r}. Write key=value with no spaces, like size=2.5 or gap=100um.")
        if key in values:
            raise InputError(f"{key} is given twice. Give it once; a list is {key}=1,2,3.")
        values[key] = _value(key, text.strip())
    return values


def _value(key: str, text: str) -> Any:
    if ":" in text:
        if text.count(":") != 2:
            raise InputError(f"{key}: cannot read the range {text!r}. Write start:stop:step, like 1:3:0.5.")
        return dict(zip(("start", "stop", "step"), text.split(":"), strict=True))
    return parse_brackets(key, text) if "," in text or text.startswith("[") else text

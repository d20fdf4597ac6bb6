"""Values that are lists of numbers, such as an outline's vertices. Once checked they are JSON text."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .arrays import Array
from .errors import InputError
from .units import to_number

_DEEPEST = 4


def is_list(value: Any) -> bool:
    listed = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    return listed or getattr(value, "ndim", 0) > 0


def parse_brackets(key: str, text: str) -> list[Any]:
    """Text like `[[0, 1 mm], [2, 3]]` as nested lists of texts. Round brackets do as well."""
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[][()]|[^][(),]+", text):
        if token in "[(" and len(stack) <= _DEEPEST:
            stack.append([])
        elif token in "])" and len(stack) > 1:
            closed = stack.pop()
            stack[-1].append(closed)
        elif token in "[]()":
            stack.clear()
            break
        elif token.strip():
            stack[-1].append(token.strip().strip("'\""))
    if len(stack) != 1 or re.search(r"[(,[]\s*,|^,", text):
        raise InputError(f"{key}: cannot read the list {text[:60]!r}. Check its brackets and commas.")
    (items,) = stack
    return items[0] if len(items) == 1 and isinstance(items[0], list) else items


def list_text(key: str, value: Any, units: tuple[str, ...]) -> str:
    """A flat list of numbers in one unit, or with several units a list of rows that have a number in each."""
    if isinstance(value, str):
        value = parse_brackets(key, value)
    if not len(value):
        raise InputError(f"{key} is an empty list. Give its numbers.")
    if len(units) == 1:
        return json.dumps([to_number(key, _plain(item), units[0]) + 0.0 for item in value])
    for row in value:
        if not is_list(row) or len(row) != len(units):
            raise InputError(f"{key}: each entry must be a list of {len(units)} numbers, but one is {row!r}.")
    return json.dumps(
        [[to_number(key, _plain(x), unit) + 0.0 for x, unit in zip(row, units, strict=True)] for row in value]
    )


def list_numbers(text: str) -> Array:
    """The numbers of a checked value."""
    return np.array(json.loads(text))


def _plain(item: Any) -> Any:
    return item.item() if getattr(item, "ndim", 1) == 0 else item

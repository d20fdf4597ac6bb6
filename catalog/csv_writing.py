"""CSV that a spreadsheet opens as it was meant."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from ..solvers import Status

_PLAIN_NUMBER = re.compile(r"[-+](\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_LABELS = np.array([status.label for status in Status])


def inert(text: str) -> str:
    """Text that cannot run as a formula: an apostrophe goes before any that could."""
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(
        ("=", "+", "-", "@", "＝", "＋", "－", "＠")
    )
    return f"'{text}" if risky and not _PLAIN_NUMBER.fullmatch(text.strip(" ")) else text


def heading(name: str, unit: str) -> str:
    return name if unit in ("", "1") else f"{name} ({unit})"


def status_labels(codes: Any) -> Any:
    return _LABELS[codes]


def write_rows(file: TextIO, columns: Iterable[Sequence[Any] | np.ndarray]) -> None:
    """Numbers keep every digit, and NaN is an empty cell."""
    cells = []
    for column in columns:
        values = column if isinstance(column, np.ndarray) else np.array(column, object)
        if values.dtype.kind in "fiu":
            distinct, which = np.unique(values, return_inverse=True)  # most columns repeat themselves
            cells.append(np.array(["" if x != x else repr(x) for x in distinct.tolist()], object)[which].tolist())
        else:
            texts = {text: inert(str(text)) for text in set(values.tolist())}
            cells.append([texts[text] for text in values.tolist()])
    csv.writer(file, lineterminator="\n").writerows(zip(*cells, strict=True))


def write_headings(file: TextIO, names: Iterable[str]) -> None:
    write_rows(file, [[name] for name in names])


def write_csv(path: Path, columns: Mapping[str, Any]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        write_headings(file, columns)
        write_rows(file, columns.values())

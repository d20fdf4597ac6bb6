"""Users' text files, however their editor saved them."""

import codecs
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from ..solvers import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """The text with plain line ends. Bytes that are not Unicode are taken for the Western Windows code page."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and 0 in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    try:
        text = data.decode(encodings[0] if encodings else "utf-8-sig")
    except UnicodeDecodeError:
        # Outside a comment, a run of such bytes is some other script, whose code page cannot be told.
        if encodings or re.search(rb"(?m)^[^#\r\n]*(?:[\x80-\xff]{3}|[\xc2-\xc3][\x80-\xbf])", data):
            raise InputError(f"{path} is not Unicode, and its code page cannot be told. Save it as UTF-8.") from None
        text = data.decode("cp1252", errors="replace")
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = str(error).partition("at line ")[2].partition(",")[0]
        shown = f": {text.split(chr(10))[int(line) - 1].strip()[:100]!r}" if line.isdigit() else ""
        raise InputError(
            f"{path} is not valid TOML. {error}{shown}. Give each key once, put text and values with a unit in "
            'straight quotes (gap = "50 um"), and write decimals as 0.5.'
        ) from None


def lower_keys(table: Any, what: str) -> dict[str, Any]:
    """A TOML table with its keys, and those of the tables in it, in lower case."""
    if not hasattr(table, "items"):
        raise InputError(f"{what} must be a table of key = value lines, but is {table!r}.")
    lowered: dict[str, Any] = {}
    for typed, value in table.items():
        key = str(typed).strip().lower()
        if key in lowered:
            raise InputError(f"{key} is given twice in {what}. Give it once.")
        lowered[key] = lower_keys(value, key) if isinstance(value, dict) else value
    return lowered

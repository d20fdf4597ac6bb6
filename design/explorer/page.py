"""Put the template, the style, the scripts and the data into one file."""

import base64
import hashlib
import json
import re
from importlib import resources
from string import Template
from typing import Any

from . import web

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def embedded(value: Any) -> str:
    """JSON in ASCII, with nothing that could end its script element."""
    return json.dumps(value, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")


def page(data: Any) -> bytes:
    script, style = _joined("main.js", set()), _source("style.css")
    parts = {"script": script, "style": style, "script_hash": _hash(script), "style_hash": _hash(style)}
    return Template(_source("template.html")).substitute(parts, data=embedded(data)).encode()


def _source(name: str) -> str:
    return (resources.files(web) / name).read_text(encoding="utf-8")


def _joined(name: str, seen: set[str]) -> str:
    """A module after those that it imports. They then share one scope, so no two may define the same name."""
    if name in seen:
        return ""
    seen.add(name)
    text = _source(name)
    before = "".join(_joined(other, seen) for other in _IMPORT.findall(text))
    return before + re.sub(r"^export ", "", _IMPORT.sub("", text), flags=re.MULTILINE)


def _hash(text: str) -> str:
    """The page's policy lets only these very texts run, and forbids every request."""
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode("ascii")

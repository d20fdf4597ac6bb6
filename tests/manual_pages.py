"""Read the fenced blocks of a page of the manual, and run its commands."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parent.parent


def blocks(page):
    """Each block's language and text."""
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"))


def commands(text):
    """The arguments of each `lensatlas` line. The suite itself runs under `make`, so a target need only exist."""
    for program, *words in (shlex.split(line, comments=True) for line in text.splitlines()):
        if program == "make":
            assert re.search(rf"(?m)^{words[0]}:", (ROOT / "Makefile").read_text(encoding="utf-8"))
        else:
            assert program == "lensatlas", f"no test runs {program}"
            yield words

"""Redraw the gallery's pictures, and refresh the tables in its pages.

    python examples/gallery/redraw.py [SCRIPT ...]

The script PAPER_NN.py makes docs/gallery/PAPER_NN.png, and the table that follows that picture in PAPER.md.
"""

import argparse
import io
import re
import time
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
from comparison import table
from matplotlib.figure import Figure
from PIL import Image
from threadpoolctl import threadpool_limits

HERE = Path(__file__).resolve().parent
DOCS = HERE.parents[1] / "docs" / "gallery"
SCRIPTS = sorted(path.stem for path in HERE.glob("*_[0-9][0-9].py"))


def page_of(script: str, docs: Path = DOCS) -> Path:
    return docs / f"{script.rpartition('_')[0]}.md"


def find_table(page: str, script: str) -> re.Match[str]:
    """The table, as group 1, that stands right under the script's picture."""
    if found := re.search(rf"\]\({script}\.png\)\n\n((?:\|.*\n)+)", page):
        return found
    raise ValueError(f"{page_of(script).name} needs the picture {script}.png, then an empty line and a table.")


def save(figure: Figure, path: Path) -> None:
    """With a palette, which takes half the room."""
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=figure.dpi)
    plt.close(figure)
    Image.open(full).convert("RGB").quantize(256, Image.Quantize.MEDIANCUT).save(path, optimize=True)


def redraw(script: str, docs: Path = DOCS, **size: int) -> None:
    module, path = import_module(script), page_of(script, docs)
    page = path.read_text(encoding="utf-8")
    start, end = find_table(page, script).span(1)
    fresh = table(module.numbers())
    save(module.draw(**size), docs / f"{script}.png")
    path.write_text(f"{page[:start]}{fresh}\n{page[end:]}", encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description="Redraw the gallery's pictures, and refresh the tables in its pages.")
    parser.add_argument("scripts", nargs="*", metavar="SCRIPT", help="such as ma_02; by default, all")
    chosen = [Path(name).stem for name in parser.parse_args().scripts] or SCRIPTS
    if unknown := [name for name in chosen if name not in SCRIPTS]:
        parser.error(f"There is no script {unknown[0]}. Choose from {', '.join(SCRIPTS)}.")
    plt.switch_backend("agg")
    with threadpool_limits(1):
        for script in chosen:
            start = time.perf_counter()
            redraw(script)
            print(f"{script}: {time.perf_counter() - start:.1f} s", flush=True)


if __name__ == "__main__":
    main()

"""Retake the explorer's picture, with Playwright and Chromium.

lensatlas build examples/square-holes.toml
python examples/explorer.py docs/pictures
"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from lensatlas.design import write_explorer

VIEW = "table=square-holes&x=size&y=gap&at.size=2.8&at.depth=1.2&at.gap=0.1&target=1.3"
WIDTH = 1100
"""The narrowest window with three columns, so that the text stays legible when a page shrinks the picture."""


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        write_explorer(atlas := Path(scratch, "atlas.html"), "square-holes")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WIDTH, "height": 1200}, device_scale_factor=1.5)
        page.goto(f"{atlas.as_uri()}#{VIEW}")
        # The commands below hold the catalog's path.
        height = page.locator("#takeaway").evaluate("panel => panel.offsetTop")
        image = page.screenshot(clip={"x": 0, "y": 0, "width": WIDTH, "height": height})
    folder.mkdir(parents=True, exist_ok=True)
    # A palette keeps the file small.
    Image.open(io.BytesIO(image)).convert("RGB").quantize(256).save(folder / "explorer.png")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python examples/explorer.py FOLDER")
    main(Path(sys.argv[1]))

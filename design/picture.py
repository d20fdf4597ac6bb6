"""A picture of a layout. It is drawn with Pillow, as Matplotlib takes longer to load than a lens takes to make."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..solvers.arrays import Array
from .layout import PLATES, Layout

_PANEL, _MARGIN, _TOP = 900, 40, 90
_VIRIDIS = np.array([[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]])
_SHADES = 200
_PAPER, _INK, _METAL = range(_SHADES, _SHADES + 3)


def _palette() -> list[int]:
    ramp = [np.interp(np.linspace(0, 4, _SHADES), range(5), channel) for channel in _VIRIDIS.T]
    return [*np.column_stack(ramp).astype(int).ravel().tolist(), 255, 255, 255, 0, 0, 0, 222, 224, 228]


def _polygons(layout: Layout, plate: int) -> Array:
    if layout.cells.holey:
        centres, outlines, _ = layout.holes(plate)
        return centres[:, None] + outlines.points(3 if layout.made.size > 5000 else 8)
    x, y = layout.cells.periods
    return layout.centres[:, None] + np.array([x + 1j * y, -x + 1j * y, -x - 1j * y, x - 1j * y]) / 2


def write_picture(path: Path, layout: Layout) -> None:
    """Each plate seen from +z, with its holes coloured by their index."""
    names = [f"{name} plate" for name in PLATES] if layout.cells.holey else ["cells"]
    left, right, low, high = layout.blank
    scale = _PANEL / max(right - left, high - low)
    width, height = max(round((right - left) * scale), 600), round((high - low) * scale)
    image = Image.new("P", (len(names) * (width + _MARGIN) + _MARGIN, height + _TOP + 100), _PAPER)
    image.putpalette(_palette())
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(22)
    index = layout.match.index[layout.kind, 0]
    least, most = index[layout.made].min(), index[layout.made].max()
    shades = np.rint((index - least) / (most - least or 1) * (_SHADES - 1)).astype(int)
    draw.text((_MARGIN, 14), f"{layout.profile.name} from {layout.cells.table.name}", _INK, font)
    for plate, name in enumerate(names):
        start, points = _MARGIN + plate * (width + _MARGIN), _polygons(layout, plate)
        draw.rectangle((start, _TOP, start + (right - left) * scale, _TOP + height), _METAL)
        label = f"{name}: {len(points):,}, seen from +z, {right - left:.4g} x {high - low:.4g} mm"
        draw.text((start, _TOP - 32), label, _INK, font)
        pixels = np.stack([start + (np.real(points) - left) * scale, _TOP + (high - np.imag(points)) * scale], -1)
        own = shades[layout.made & (layout.plate == plate)].tolist()
        for polygon, shade in zip(pixels.reshape(len(points), 2 * points.shape[1]).tolist(), own, strict=True):
            draw.polygon(polygon, shade)
    bar = _TOP + height + 22
    for shade in range(_SHADES):
        draw.rectangle((_MARGIN + 3 * shade, bar, _MARGIN + 3 * shade + 2, bar + 22), shade)
    for share, text, anchor in (
        (0, f"{least:.3f}", "la"),
        (0.5, layout.cells.matched[0], "ma"),
        (1, f"{most:.3f}", "ra"),
    ):
        draw.text((_MARGIN + 3 * _SHADES * share, bar + 28), text, _INK, font, anchor)
    image.save(path, compress_level=3)

"""DXF files in mm, with exact circles, ellipses and arcs."""

import io
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from ezdxf.filemanagement import new

from ..solvers.arrays import Array
from .layout import PLATES, Layout
from .outlines import Ellipses, Outlines

_COLOURS = {"bottom": 5, "top": 1, "outline": 7, "notes": 3}
_MILLIMETRES = 4


def _entities(centres: Array, outlines: Outlines) -> Iterator[tuple[str, str]]:
    """Each hole's type and own tags."""
    if isinstance(outlines, Ellipses):
        for at, major, ratio in zip(centres.tolist(), outlines.major.tolist(), outlines.ratio.tolist(), strict=True):
            centre = f"10\n{at.real:.9f}\n20\n{at.imag:.9f}\n30\n0.0\n"
            if ratio == 1:
                yield "CIRCLE", f"100\nAcDbCircle\n{centre}40\n{abs(major):.9f}\n"
            else:
                axis = f"11\n{major.real:.9f}\n21\n{major.imag:.9f}\n31\n0.0\n40\n{ratio!r}\n"
                yield "ELLIPSE", f"100\nAcDbEllipse\n{centre}{axis}41\n0.0\n42\n{2 * np.pi!r}\n"
        return
    corners = outlines.corners + centres[:, None]
    kept = np.abs(np.roll(corners, -1, axis=1) - corners) > 1e-9  # rounding may use a whole edge up
    rounded = bool(outlines.bulges.any())
    tags = np.stack([np.real(corners), np.imag(corners), outlines.bulges][: 2 + rounded], -1)
    numbers, vertex, start = tags[kept].ravel().tolist(), "10\n%.9f\n20\n%.9f\n" + "42\n%.12f\n" * rounded, 0
    for count in kept.sum(axis=1).tolist():
        own, start = tuple(numbers[start : start + count * (2 + rounded)]), start + count * (2 + rounded)
        yield "LWPOLYLINE", f"100\nAcDbPolyline\n90\n{count}\n70\n1\n" + vertex * count % own


def write_dxf(
    path: Path, layers: Mapping[str, tuple[Array, Outlines]], box: Sequence[float], notes: Sequence[str] = ()
) -> None:
    """A layer of holes for each name. With notes, the box is drawn too, and they go below it."""
    document = new("R2010", units=_MILLIMETRES)
    space, (left, right, low, high) = document.modelspace(), box
    for name in (*layers, *(("outline", "notes") if notes else ())):
        document.layers.add(name, color=_COLOURS[name])
    height = (right - left) / 70
    if notes:
        corners = [(left, low), (right, low), (right, high), (left, high)]
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "outline"})
    for line, note in enumerate(notes, 1):
        space.add_text(note, height=height, dxfattribs={"layer": "notes", "insert": (left, low - 2 * line * height)})
    document.set_modelspace_vport(1.4 * (high - low), ((left + right) / 2, (low + high) / 2))
    # ezdxf takes over a second for 10,000 entities, so it makes the document and the handles, and they go in as text.
    handle, owner = document.entitydb.handles.next, space.layout_key
    holes = "".join(
        f"0\n{kind}\n5\n{handle()}\n330\n{owner}\n100\nAcDbEntity\n8\n{name}\n{tags}"
        for name, layer in layers.items()
        for kind, tags in _entities(*layer)
    )
    document.write(text := io.StringIO())
    before, section, after = text.getvalue().partition("SECTION\n  2\nENTITIES\n")
    path.write_text(before + section + holes + after, encoding="utf-8")


def write_drawings(folder: Path, layout: Layout) -> None:
    """`holes.dxf` with both plates seen from +z, and each plate as it lies on the mill, holes up."""
    plates = {name: layout.holes(plate) for plate, name in enumerate(PLATES)}
    write_dxf(folder / "holes.dxf", {name: holes[:2] for name, holes in plates.items()}, layout.blank)
    table, setting = layout.cells.table, layout.cells.setting
    for name, (centres, outlines, depths) in plates.items():
        box, view = layout.blank, "Not mirrored: x and y are those of holes.csv."
        if name == "top":
            centres, outlines, box = -centres.conj(), outlines.mirrored(), (-box[1], -box[0], *box[2:])
            view = "MIRRORED: x is minus that of holes.csv. Turn it over about y to assemble."
        deep = f"{depths[0]:g} mm deep" if np.unique(depths).size == 1 else "depths in holes.csv"
        notes = [
            f"{name.upper()} PLATE, as it lies on the mill with its holes up. Units: mm.",
            view,
            f"{centres.size} blind, flat-bottomed holes, {deep}. Gap to the other plate: {setting['gap']:g} mm.",
            f"Table {table.name}, version {table.attrs['version']}.",
        ]
        write_dxf(folder / f"{name}.dxf", {name: (centres, outlines)}, box, notes)

"""A STEP solid of each plate, in its place in the lens. It needs Open CASCADE, from the `cad` extra.

The faces are put together directly: a Boolean cut would take minutes for a large lens.
"""
# pyright: basic, reportAttributeAccessIssue=false, reportMissingImports=false

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Elips, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from ..solvers.arrays import Array
from .layout import PLATES, Layout
from .outlines import Ellipses, Outlines

FLOOR = 2.0
"""The metal under the deepest hole, in mm."""


def _point(z: complex) -> Any:
    return gp_Pnt(z.real, z.imag, 0)


def _polyline(corners: Array, bulges: Array) -> Any:
    wire = BRepBuilderAPI_MakeWire()
    for start, stop, bulge in zip(corners, np.roll(corners, -1), bulges, strict=True):
        if abs(stop - start) < 1e-7:
            continue
        if abs(bulge) > 1e-9:
            middle = (start + stop) / 2 - 0.5j * bulge * (stop - start)
            wire.Add(BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(*map(_point, (start, middle, stop))).Value()).Edge())
        else:
            wire.Add(BRepBuilderAPI_MakeEdge(_point(start), _point(stop)).Edge())
    return wire.Wire()


def _wires(centres: Array, outlines: Outlines) -> Iterator[Any]:
    for n, centre in enumerate(centres):
        if not isinstance(outlines, Ellipses):
            yield _polyline(centre + outlines.corners[n], outlines.bulges[n])
            continue
        major, ratio = outlines.major[n], outlines.ratio[n]
        frame = gp_Ax2(_point(centre), gp_Dir(0, 0, 1), gp_Dir(major.real, major.imag, 0))
        curve = gp_Circ(frame, abs(major)) if ratio == 1 else gp_Elips(frame, abs(major), abs(major) * ratio)
        yield BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(curve).Edge()).Wire()


def _cup(wire: Any, depth: float) -> Iterator[Any]:
    """The walls and the floor of the prism below a wire, facing out of it."""
    prism = BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(gp_Pln(), wire).Face(), gp_Vec(0, 0, -depth))
    faces = TopExp_Explorer(prism.Shape(), TopAbs_FACE)
    while faces.More():
        if not faces.Current().IsSame(prism.FirstShape()):
            yield faces.Current()
        faces.Next()


def plate_solid(box: tuple[float, ...], thickness: float, centres: Array, outlines: Outlines, depths: Array) -> Any:
    """A plate as it lies on the mill, with its holes opening at z = 0."""
    (left, right, low, high), builder, shell, solid = box, BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    rim = _polyline(np.array([left, right, right, left]) + 1j * np.array([low, low, high, high]), np.zeros(4))
    surface = BRepBuilderAPI_MakeFace(gp_Pln(), rim).Face()
    builder.MakeShell(shell)
    for face in _cup(rim, thickness):
        builder.Add(shell, face)
    for wire, depth in zip(_wires(centres, outlines), depths, strict=True):
        builder.Add(surface, wire.Reversed())
        for face in _cup(wire, depth):
            builder.Add(shell, face.Reversed())
    builder.Add(shell, surface)
    shell.Closed(True)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return solid


def write_solids(folder: Path, layout: Layout) -> dict[str, Any]:
    """`bottom.step` and `top.step`, facing each other across the gap about z = 0."""
    for printer in Message.DefaultMessenger_s().Printers():  # it would print statistics on standard output
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    plates, gap = [layout.holes(plate) for plate in range(len(PLATES))], layout.cells.setting["gap"]
    thickness = max(depths.max(initial=0) for *_, depths in plates) + FLOOR
    for name, (centres, outlines, depths) in zip(PLATES, plates, strict=True):
        box, placing = layout.blank, gp_Trsf()
        if name == "top":
            centres, outlines, box = -centres.conj(), outlines.mirrored(), (-box[1], -box[0], *box[2:])
            placing.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 1, 0)), np.pi)
        placing.SetTranslationPart(gp_Vec(0, 0, gap / 2 if name == "top" else -gap / 2))
        solid = BRepBuilderAPI_Transform(plate_solid(box, thickness, centres, outlines, depths), placing, True).Shape()
        writer = STEPControl_Writer()
        Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
        writer.Transfer(solid, STEPControl_AsIs)
        if writer.Write(str(folder / f"{name}.step")) != IFSelect_RetDone:
            raise OSError(0, "The solid could not be written", f"{name}.step")
    return {"x": list(layout.blank[:2]), "y": list(layout.blank[2:]), "thickness": float(thickness)}

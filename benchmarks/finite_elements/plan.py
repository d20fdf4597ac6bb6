"""The cell seen from above: a coarse plane mesh, by Netgen, that follows the rims of both plates."""

from itertools import product
from typing import NamedTuple

import ngsolve
import numpy as np
import shapely
from netgen import occ
from netgen.meshing import IdentificationType

from .cell import Cell, Fineness
from .domain import Domain
from .outline import hole

Edge = tuple[int, int]


class Plan(NamedTuple):
    """Points are complex numbers."""

    points: list[complex]
    elements: list[tuple[list[int], str]]
    """Corners in order, and the holes that the element lies in: `lower`, `upper`, `lower upper` or `none`."""
    bulges: dict[Edge, complex]
    """From the middle of a curved edge's chord to its own middle. The edge is a parabola."""


def edge(a: int, b: int) -> Edge:
    return (a, b) if a < b else (b, a)


def sides(corners: list[int]) -> list[Edge]:
    return [edge(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]


def coarse_plan(cell: Cell, domain: Domain, fineness: Fineness) -> Plan:
    shape = _regions(cell, domain)
    edges = shape.edges
    for number, seam in enumerate(domain.seams):
        shift = occ.gp_Trsf.Translation((seam.real, seam.imag, 0))
        edges.Identify(edges, f"seam {number}", IdentificationType.PERIODIC, shift)
    mesh = ngsolve.Mesh(
        occ.OCCGeometry(shape, dim=2).GenerateMesh(
            maxh=fineness.width,
            grading=0.9,
            curvaturesafety=1.3 / min(1, fineness.width),
            segmentsperedge=0.2,
            quad_dominated=fineness.quadrilaterals,
        )
    )
    points = (mesh.ngmesh.Coordinates() @ [1, 1j]).tolist()
    elements = [([vertex.nr for vertex in element.vertices], element.mat) for element in mesh.Elements()]
    return Plan(points, elements, _bulges(mesh) if cell.curved else {})


def _bulges(mesh: ngsolve.Mesh) -> dict[Edge, complex]:
    """Each parabola encloses the same area as its arc, so that a few of them stand for a smooth outline."""
    mesh.Curve(6)
    steps = [(step,) for step in np.linspace(0, 1, 257)]
    places = mesh.MapToAllElements(ngsolve.IntegrationRule(steps, [1] * len(steps)), ngsolve.BND)
    arcs = (ngsolve.x + 1j * ngsolve.y)(places).reshape(-1, len(steps))
    arcs -= arcs[:, :1]
    areas = (arcs[:, 1:].conj() * arcs[:, :-1]).imag.sum(axis=1) / 2
    ends = [edge(*(vertex.nr for vertex in segment.vertices)) for segment in mesh.Elements(ngsolve.BND)]
    return dict(zip(ends, (1.5j * areas / arcs[:, -1].conj()).tolist(), strict=True))


def _regions(cell: Cell, domain: Domain) -> occ.TopoDS_Shape:
    a, b, _ = domain
    pen = occ.WorkPlane().LineTo(a.real, a.imag).LineTo((a + b).real, (a + b).imag).LineTo(b.real, b.imag)
    regions, face = {"none": pen.Close().Face()}, hole(cell)
    low, high = face.bounding_box
    reach = np.hypot(max(-low.x, high.x), max(-low.y, high.y))
    outer = shapely.Polygon([(corner.real, corner.imag) for corner in (0, a, a + b, b)])
    for plate, offset in [("lower", 0), ("upper", 0.5)][: 1 + cell.glide]:
        centres = (np.array(list(product((-1, 0, 1, 2), repeat=2))) + offset) * [cell.period_x, cell.period_y]
        near = centres[shapely.distance(outer, shapely.points(centres)) < reach]
        holes = occ.Compound([face.Move((x, y, 0)) for x, y in near])
        regions = {
            label: part
            for name, region in regions.items()
            for label, part in [(name, region - holes), (f"{name} {plate}".removeprefix("none "), region * holes)]
            if len(part.faces)
        }
    for name, region in regions.items():
        region.faces.name = name
    return occ.Glue(list(regions.values()))

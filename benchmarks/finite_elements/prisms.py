"""The mesh in space: the graded plan, stacked in levels that are graded toward the plates' faces."""

from collections import defaultdict

import ngsolve
import numpy as np
from netgen import meshing

from .cell import Cell, Fineness
from .domain import Domain, matches, primitive, quarter
from .grading import graded
from .grid import grid_plan
from .plan import Plan, coarse_plan, edge, sides

_EDGE_FUNCTION = -1 / 8
"""NGSolve's quadratic edge function, at the middle of its edge."""


def primitive_mesh(cell: Cell, fineness: Fineness) -> ngsolve.Mesh:
    domain = primitive(cell)
    return _stack(cell, domain, graded(coarse_plan(cell, domain, fineness), domain, fineness.cuts), fineness)


def quarter_mesh(cell: Cell, fineness: Fineness) -> ngsolve.Mesh:
    return _stack(cell, quarter(cell), grid_plan(cell, fineness.cuts), fineness)


def _stack(cell: Cell, domain: Domain, plan: Plan, fineness: Fineness) -> ngsolve.Mesh:
    """Regions `gap` and `hole`. Boundaries `metal`, `middle` (a mirror cell's), and `x` and `y` (mirror planes)."""
    levels, points = _levels(cell, fineness), np.array(plan.points)
    middles = (levels[1:] + levels[:-1]) / 2
    in_gap = np.abs(middles) < cell.gap / 2
    plates = np.where(middles < 0, "lower", "upper")
    filled = {region: in_gap | np.isin(plates, region.split()) for region in {region for _, region in plan.elements}}

    # A vertex is numbered level by level at first, and those in the metal are dropped at the end.
    def stacked(corners: list[list[int]], at: np.ndarray) -> np.ndarray:
        return (np.array(corners) + points.size * np.flatnonzero(at)[:, None, None]).reshape(-1, len(corners[0]))

    columns, beside = defaultdict(list), defaultdict(list)
    for corners, region in plan.elements:
        columns[region, len(corners)].append(corners)
        for side in sides(corners):
            beside[side].append(region)
    parts, on_sides = [], domain.on_sides(points)
    for (region, _), bases in columns.items():
        solids = [base + [corner + points.size for corner in base] for base in bases]
        ends = np.diff(filled[region], prepend=False, append=False)
        parts += [(3, "gap", stacked(solids, in_gap)), (3, "hole", stacked(solids, filled[region] & ~in_gap))]
        parts += [
            (2, "metal", stacked(bases, ends & (levels != 0))),
            (2, "middle", stacked(bases, ends & (levels == 0))),
        ]
    for (a, b), regions in beside.items():
        wall = [[a, b, b + points.size, a + points.size]]
        if regions[0] != regions[-1]:
            parts.append((2, "metal", stacked(wall, filled[regions[0]] != filled[regions[-1]])))
        elif len(regions) == 1 and not domain.periodic:
            parts.append((2, "x" if on_sides[0, a] and on_sides[0, b] else "y", stacked(wall, filled[regions[0]])))

    used = np.unique(np.concatenate([vertices.ravel() for *_, vertices in parts]))
    pairs = _pairs(domain, points)
    used = used[np.argsort(_ranks(pairs, points.size, levels.size, cell.glide)[used], kind="stable")]
    number = np.full(levels.size * points.size, -1, np.int32)
    number[used] = np.arange(used.size)
    level, point = np.divmod(used, points.size)
    mesh = meshing.Mesh(dim=3)
    mesh.AddPoints(np.column_stack([points[point].real, points[point].imag, levels[level]]))
    index = {
        name: mesh.AddRegion(name, dim=dim)
        for dim, name in [(3, "gap"), (3, "hole"), (2, "metal"), (2, "middle"), (2, "x"), (2, "y")]
    }
    for dim, name, vertices in parts:
        if vertices.size:
            mesh.AddElements(dim, index[name], number[vertices])
    by_level = number.reshape(levels.size, -1)
    for seam, (here, there) in enumerate(pairs, start=1):
        for a, b in zip(by_level[:, here].flat, by_level[:: -1 if cell.glide else 1, there].flat, strict=True):
            if a >= 0:
                mesh.AddPointIdentification(int(a) + 1, int(b) + 1, seam)
    mesh = ngsolve.Mesh(mesh)
    if cell.curved:
        _bend(mesh, plan, point.tolist())
    _check_volume(mesh, domain.area * cell.gap / (1 if cell.glide else 2))
    return mesh


def _levels(cell: Cell, fineness: Fineness) -> np.ndarray:
    distances = np.array(fineness.heights)
    in_hole, in_gap = distances[distances < 0.8 * cell.depth], distances[distances < 0.35 * cell.gap]
    lower = np.concatenate([[-cell.depth], -in_hole[::-1], [0], in_gap]) - cell.gap / 2
    return np.concatenate([lower, -lower[::-1] if cell.glide else [0]])


def _pairs(domain: Domain, points: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each seam, the points of one side and their partners on the other."""
    pairs = []
    for seam, on_sides in zip(domain.seams, domain.on_sides(points), strict=False):
        border = np.flatnonzero(on_sides)
        here, there = matches(points[border], seam)
        if 2 * here.size != border.size:
            raise ArithmeticError("the mesh is not periodic; a rim may touch a side of the cell without crossing it")
        pairs.append((border[here], border[there]))
    return pairs


def _ranks(pairs: list[tuple[np.ndarray, np.ndarray]], points: int, levels: int, glide: bool) -> np.ndarray:
    """Equal for partners: NGSolve joins two quadrilateral faces rightly only if their vertices are in one order."""
    ranks = np.arange(levels * points).reshape(levels, points)
    for here, there in pairs:
        ranks[:, there] = ranks[:: -1 if glide else 1, here]
    return ranks.ravel()


def _bend(mesh: ngsolve.Mesh, plan: Plan, point: list[int]) -> None:
    displacement = ngsolve.GridFunction(ngsolve.H1(mesh, order=2, dim=3))
    bulges = np.array([plan.bulges.get(edge(*(point[v.nr] for v in line.vertices)), 0j) for line in mesh.edges])
    values = displacement.vec.FV().NumPy().reshape(-1, 3)[mesh.nv : mesh.nv + mesh.nedge]
    values[:, 0], values[:, 1] = bulges.real / _EDGE_FUNCTION, bulges.imag / _EDGE_FUNCTION
    mesh.SetDeformation(displacement)


def _check_volume(mesh: ngsolve.Mesh, gap_volume: float) -> None:
    """Netgen only prints that it has left a region out, and an element that is folded over counts twice."""
    volume = ngsolve.Integrate(1, mesh, order=3, definedon=mesh.Materials("gap"))
    if abs(volume / gap_volume - 1) > 1e-7:
        raise ArithmeticError("the mesh does not fill the gap once; try a smaller width")

"""A mesh of the whole plane that follows an outline, with thin layers on both sides of it.

A plain mesh comes first, by Delaunay refinement. Each triangle that touches the rim is then cut along lines parallel
to it, ever closer, which resolves the rim's singularity with few unknowns.
"""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree
from skfem import MeshTri, MeshTri2

from ...arrays import Array
from .shape import Shape, as_polygon, as_rows

_MOST_RIM_POINTS = 900
_FAR_RINGS = 2.0 * 2.6 ** np.arange(5)


def graded_meshes(shape: Shape, size: float, cuts: Array) -> tuple[MeshTri2, int]:
    """The mesh, and how many triangles, listed first, lie in the hole. `cuts` ascend, as shares of a triangle."""
    u, points, triangles = _plain_mesh(shape, size)
    rim = u.size
    points, triangles = _split_chords(points, triangles, rim)
    centres = points[triangles].mean(axis=1)
    inside = shapely.contains_xy(as_polygon(points[:rim]), np.real(centres), np.imag(centres))
    triangles = np.sort(triangles[np.argsort(~inside, kind="stable")], axis=1)
    nodes, pieces, parent = _cut_layers(points, triangles, rim, cuts)
    mesh = MeshTri2.from_mesh(MeshTri(np.array([np.real(nodes), np.imag(nodes)]), np.ascontiguousarray(pieces.T)))

    # A triangle with a side on a curve is a quadratic image of the straight one, and its pieces follow.
    a, b, c = triangles[parent].T
    first = np.where(b - a == 1, a, b) % rim
    sag = shape.at((u + np.append(u[1:], len(shape.pieces))) / 2) - (points[:rim] + np.roll(points[:rim], -1)) / 2
    dofs = mesh.dofs.element_dofs
    places = mesh.doflocs[0] + 1j * mesh.doflocs[1]
    here, side_a, side_b = places[dofs] - points[c], points[a] - points[c], points[b] - points[c]
    bubble = -4 * _cross(here, side_b) * _cross(here, side_a) / _cross(side_a, side_b) ** 2
    places[dofs[:, b < rim]] += (bubble * sag[first])[:, b < rim]
    return replace(mesh, doflocs=np.array([np.real(places), np.imag(places)])), int((parent < inside.sum()).sum())


def _cross(a: Array, b: Array) -> Array:
    return np.imag(np.conj(a) * b)


def _rim_parameters(shape: Shape, size: float) -> Array:
    """Even steps in length and turn together, and finer ones toward a sharp corner that points into the hole."""
    found, t = [], np.linspace(0, 1 - 1e-12, 65)
    steps = [np.diff(shape.at(number + t)) for number in range(len(shape.pieces))]
    inward = [np.angle(steps[i][0] / steps[i - 1][-1]) < -0.6 for i in range(len(steps))]
    for number, step in enumerate(steps):
        length, turn = np.abs(step).sum(), np.abs(np.angle(step[1:] / step[:-1]))
        effort = np.maximum(np.abs(step) / size, np.append(turn, turn[-1]) / (0.45 if length > size else 0.8))
        effort = np.concatenate([[0], np.cumsum(effort)])
        shares = np.interp(np.linspace(0, effort[-1], int(effort[-1] + 0.75) + 1 + (effort[-1] < 0.25)), effort, t)
        near = [shares[1] / 3] * bool(inward[number]) + [1 - (1 - shares[-2]) / 3] * bool(
            inward[(number + 1) % len(steps)]
        )
        found.append(number + np.sort([*shares[:-1], *near]))
    return np.concatenate(found)


def _plain_mesh(shape: Shape, size: float) -> tuple[Array, Array, Array]:
    """The rim's parameters, all points with the rim's first, and the triangles."""
    if shape.polygon.length > size * _MOST_RIM_POINTS:
        raise ArithmeticError("the outline is too slender to mesh")
    u = _rim_parameters(shape, size)
    turns = np.arange(7) + np.arange(_FAR_RINGS.size)[:, None] / 2
    free = (_FAR_RINGS[:, None] * np.exp(2j * np.pi * turns / 7)).ravel()
    for attempt in range(80):
        rim = shape.at(u)
        points, ahead = np.concatenate([rim, free]), np.roll(rim, -1)
        triangles = Delaunay(as_rows(points)).simplices
        sides = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]], axis=2) @ [points.size, 1]
        ends = np.sort([np.arange(u.size), np.roll(np.arange(u.size), -1)], axis=0)
        split = ~np.isin([points.size, 1] @ ends, sides)
        if not split.any():
            centres, radii = _poor_triangles(points[triangles], rim, size)
            if not centres.size or attempt > 40:
                return u, points, triangles
            # A centre too near the rim splits the rim instead, down to a limit that sharp corners need.
            crowding = np.abs(centres[:, None] - (rim + ahead) / 2) < 0.42 * np.abs(ahead - rim)
            split = (crowding & (radii[:, None] < 0.75 * np.abs(ahead - rim))).any(axis=0) & (
                np.abs(ahead - rim) > size / 5
            )
            if crowding.any(axis=1).all() and not split.any():
                return u, points, triangles
            free = np.concatenate([free, _spaced(centres[~crowding.any(axis=1)], radii[~crowding.any(axis=1)])])
        u = np.sort(np.concatenate([u, ((u + np.append(u[1:], len(shape.pieces))) / 2)[split]]))
        if u.size > _MOST_RIM_POINTS:
            break
    raise ArithmeticError("the outline is too intricate to mesh")


def _poor_triangles(corners: Array, rim: Array, size: float) -> tuple[Array, Array]:
    """The circumcircles of those that are too large or too thin, the largest first."""
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    centres = corners[:, 0] + 1j * (a * np.abs(b) ** 2 - b * np.abs(a) ** 2) / (2 * _cross(a, b) + 1e-300)
    radii, shortest = np.abs(centres - corners[:, 0]), np.abs([a, b, a - b]).min(axis=0)
    middles = corners.mean(axis=1)
    inside = shapely.contains_xy(as_polygon(rim), np.real(middles), np.imag(middles))
    allowed = np.where(inside, 0.8 * size, 0.9 * size + 0.9 * KDTree(as_rows(rim)).query(as_rows(middles))[0])
    poor = ((radii > allowed) | ((radii > 2 * shortest) & (radii > size / 12))) & (np.abs(centres) < 4)
    order = np.flatnonzero(poor)[np.argsort(-radii[poor])]
    return centres[order], radii[order]


def _spaced(centres: Array, radii: Array) -> Array:
    kept: list[complex] = []
    for centre, radius in zip(centres.tolist(), radii.tolist(), strict=True):
        if all(abs(centre - other) > radius for other in kept):
            kept.append(centre)
    return np.array(kept, complex)


def _split_chords(points: Array, triangles: Array, rim: int) -> tuple[Array, Array]:
    """Halve each side that joins two points of the rim without lying on it."""
    sides = np.unique(np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]], axis=2).reshape(-1, 2), axis=0)
    for a, b in sides[(sides[:, 1] < rim) & ~np.isin(sides[:, 1] - sides[:, 0], (1, rim - 1))]:
        both = (triangles == a).any(axis=1) & (triangles == b).any(axis=1)
        halves = [np.where(triangles[both] == end, points.size, triangles[both]) for end in (a, b)]
        points, triangles = np.append(points, (points[a] + points[b]) / 2), np.vstack([triangles[~both], *halves])
    if (whole := (triangles < rim).all(axis=1)).any():
        (corners,) = triangles[whole]
        thirds = [np.where(corners == corner, points.size, corners) for corner in corners]
        points, triangles = np.append(points, points[corners].mean()), np.vstack([triangles[~whole], *thirds])
    return points, triangles


def _cut_layers(points: Array, triangles: Array, rim: int, cuts: Array) -> tuple[Array, Array, Array]:
    """Nodes, triangles, and the plain triangle that each is a piece of. Corners come sorted, so the rim's are first."""
    nodes, chains, pieces, parents = points.tolist(), {}, [], []

    def chain(start: int, end: int) -> list[int]:
        if (start, end) not in chains:
            chains[start, end] = [start, *range(len(nodes), len(nodes) + cuts.size), end]
            nodes.extend(points[start] + cuts * (points[end] - points[start]))
        return chains[start, end]

    for number, (a, b, c) in enumerate(triangles.tolist()):
        found = [(a, b, c)]
        if a < rim:
            left, right = (chain(a, c), chain(b, c)) if b < rim else (chain(a, b), chain(a, c))
            strips = zip(left, right, left[1:], right[1:], strict=False)
            found = [t for p, q, r, s in strips for t in ((p, q, r), (q, r, s)) if len(set(t)) == 3]
        pieces += found
        parents += [number] * len(found)
    return np.array(nodes), np.array(pieces), np.array(parents)

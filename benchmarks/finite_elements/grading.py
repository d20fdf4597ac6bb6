"""Cut thin layers off the elements on both sides of each rim, and small pieces off its corners and crossings.

Netgen's own `RefineHP` does so on only one side of a line that lies between two regions.
"""

from collections import defaultdict

import numpy as np

from .domain import Domain, matches
from .plan import Edge, Plan, edge, sides

_LARGEST_SHARE = 0.3
"""Of an edge, that one cut takes. Cuts from all three corners of a triangle meet at a third."""
_REFERENCE = {3: (0j, 1 + 0j, 1j), 4: (0j, 1 + 0j, 1 + 1j, 1j)}


def graded(plan: Plan, domain: Domain, cuts: tuple[float, ...]) -> Plan:
    for distance in cuts:
        plan = _cut(plan, domain, distance)
    return plan


def _rims(plan: Plan) -> set[Edge]:
    regions = defaultdict(set)
    for corners, region in plan.elements:
        for side in sides(corners):
            regions[side].add(region)
    return {side for side, beside in regions.items() if len(beside) > 1}


def _rim_points(plan: Plan, domain: Domain, rims: set[Edge]) -> tuple[set[int], set[int]]:
    """The points on a rim, and those of them where it turns or crosses another."""
    tangents = defaultdict(list)
    for a, b in rims:
        chord, bend = plan.points[b] - plan.points[a], 4 * plan.bulges.get((a, b), 0)
        tangents[a].append((bend + chord) / abs(bend + chord))
        tangents[b].append((bend - chord) / abs(bend - chord))
    on_rim = list(tangents)
    places = np.array([plan.points[point] for point in on_rim])
    for seam in domain.seams:  # a rim goes on across a seam
        for i, j in zip(*matches(places, seam), strict=True):
            tangents[on_rim[i]] = tangents[on_rim[j]] = tangents[on_rim[i]] + tangents[on_rim[j]]
    return set(on_rim), {p for p, away in tangents.items() if len(away) > 2 or abs(sum(away)) > 0.3}


def _place(corners: list[complex], bulges: list[complex], at: complex) -> complex:
    """The quadratic map from the reference triangle or square."""
    u, v = at.real, at.imag
    if len(corners) == 3:
        w = 1 - u - v
        weights = (w, u, v, 4 * w * u, 4 * u * v, 4 * v * w)
    else:
        s, t = 1 - u, 1 - v
        weights = (s * t, u * t, u * v, s * v, 4 * s * u * t, 4 * t * v * u, 4 * s * u * v, 4 * t * v * s)
    return sum(weight * value for weight, value in zip(weights, corners + bulges, strict=True))


def _cut(plan: Plan, domain: Domain, distance: float) -> Plan:
    rims = _rims(plan)
    on_rim, sharp = _rim_points(plan, domain, rims)
    finer, on_edges = Plan(list(plan.points), [], {}), {}

    def share(a: int, b: int) -> float:
        """How far from a toward b their edge is cut; 0 if it is not."""
        wanted = a in sharp or (a in on_rim and edge(a, b) not in rims)
        return min(_LARGEST_SHARE, distance / abs(plan.points[b] - plan.points[a])) if wanted else 0

    for corners, region in plan.elements:
        count, reference = len(corners), _REFERENCE[len(corners)]
        shares = [(share(a, corners[i - 1]), share(a, corners[(i + 1) % count])) for i, a in enumerate(corners)]
        along_rim = [side in rims for side in sides(corners)]
        shape = [plan.points[a] for a in corners], [plan.bulges.get(side, 0) for side in sides(corners)]
        numbers = dict(zip(reference, corners, strict=True))
        pieces, edge_of = _pieces(reference, shares, along_rim)
        for piece in pieces:
            for at in piece:
                if at not in numbers:
                    # A point on an edge is shared with the neighbour.
                    key = tuple(corners[i] for i in edge_of[at]) if at in edge_of else len(finer.points)
                    numbers[at] = on_edges.setdefault(key, len(finer.points))
                    if numbers[at] == len(finer.points):
                        finer.points.append(_place(*shape, at))
            finer.elements.append(([numbers[at] for at in piece], region))
            if any(shape[1]):
                for p, q in zip(piece, piece[1:] + piece[:1], strict=True):
                    a, b = numbers[p], numbers[q]
                    finer.bulges[edge(a, b)] = _place(*shape, (p + q) / 2) - (finer.points[a] + finer.points[b]) / 2
    return finer


def _pieces(
    corners: tuple[complex, ...], shares: list[tuple[float, float]], along_rim: list[bool]
) -> tuple[list[list[complex]], dict[complex, tuple[int, int]]]:
    """A reference element as corner pieces, a strip on each side and a core; and the edge that each cut lies on."""
    count = len(corners)
    pieces, core, ends, edge_of = [], [], [], {}
    for i, (corner, (back, forth)) in enumerate(zip(corners, shares, strict=True)):
        before, after = (i - 1) % count, (i + 1) % count
        p, q = corner + back * (corners[before] - corner), corner + forth * (corners[after] - corner)
        edge_of |= {p: (i, before), q: (i, after)}
        if not (back and forth):
            inner = [p if back else q]
        elif count == 3 and len(core) == i and not (along_rim[before] or along_rim[i]):
            inner = [p, q]  # the core of a triangle has room for one more corner
            pieces.append([p, corner, q])
        else:
            inner = [p + q - corner]
            pieces.append([p, corner, q, *inner])
        core += inner
        ends.append(([p, inner[0]], [inner[-1], q]))
    strips = (list(dict.fromkeys(ends[i - 1][1] + ends[i][0])) for i in range(count))
    return [*pieces, *(strip for strip in strips if len(strip) > 2), core], edge_of

"""The edge basis of an outline, and the Laplacian's resolvents on it. All of this depends on the outline alone.

The basis is w^(2/3) u for the potential and w^(-1/3) u for the flux. w solves -Δw = 1 and vanishes on the rim, and u
are the lowest modes of an operator that gives Zernike's polynomials on a disc, and crowds toward any rim as they do.
"""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy import sparse
from scipy.linalg import eigh, solve_triangular
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP3
from skfem.quadrature import get_quadrature
from skfem.refdom import RefTri

from ...arrays import Array
from .mesh import graded_meshes
from .shape import Shape


class Level(NamedTuple):
    degree: int
    """That of the polynomials that a compact outline's basis is as rich as."""
    size: float
    """Of the triangles, over the outline's thickness."""
    cuts: tuple[float, ...]


LEVELS = (
    Level(12, 0.62, (0.008, 0.05, 0.27)),
    Level(18, 0.48, (0.006, 0.04, 0.25)),
    Level(24, 0.36, (0.002, 0.012, 0.065, 0.3)),
    Level(32, 0.28, (0.001, 0.006, 0.028, 0.11, 0.38)),
)
SHIFTS = np.array([0.1, 0.3, 0.8, 1.8, 3.8, 8, 17, 38, 90, 250, 1200])
"""The resolvents are (shift² - Δ)⁻¹."""


def factorised(matrix: Any) -> Any:
    return splu(sparse.csc_matrix(matrix), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve


class Sampling:
    """Cubic elements at their quadrature points, as sparse matrices from unknowns to values and to slopes."""

    def __init__(self, basis: Basis) -> None:
        self._basis, self.weights = basis, basis.dx.ravel()
        self.values = self._matrix([np.asarray(function[0]) for function in basis.basis])

    def _matrix(self, functions: list[Array]) -> Any:
        data, dofs = np.stack(functions, axis=-1), self._basis.element_dofs.T[:, None]
        rows = np.arange(0, data.size + 1, data.shape[-1])
        return sparse.csr_matrix(
            (data.ravel(), np.broadcast_to(dofs, data.shape).ravel(), rows), (rows.size - 1, self._basis.N)
        )

    @cached_property
    def slopes(self) -> list[Any]:
        return [self._matrix([cast(Any, function[0]).grad[i] for function in self._basis.basis]) for i in range(2)]

    @cached_property
    def points(self) -> Array:
        x, y = np.asarray(self._basis.global_coordinates())
        return (x + 1j * y).ravel()

    def form(self, left: Any, right: Any, factor: Array | float = 1.0) -> Any:
        return (left.T @ right.multiply((self.weights * factor)[:, None])).tocsr()

    def mass_and_stiffness(self) -> tuple[Any, Any]:
        return self.form(self.values, self.values), sum(self.form(slope, slope) for slope in self.slopes)


class CrossSection:
    """`potential` and `flux` have a column for each function, and a row for each of the mesh's unknowns."""

    def __init__(self, shape: Shape, level: Level) -> None:
        # Along a slender outline the field changes more slowly than across it.
        self.shape, self.level = shape, level
        self.element_size = level.size * max(shape.thickness, (0.6 * shape.thickness) ** 0.5)
        self._mesh, self._count = graded_meshes(shape, self.element_size, np.array(level.cuts))
        hole, outside = (
            self.sampling(7),
            Basis(self._mesh, ElementTriP3(), intorder=6, elements=np.arange(self._count, self._mesh.nelements)),
        )
        self.hole = hole
        self.mass, self.stiffness = hole.mass_and_stiffness()
        outer_mass, outer_stiffness = Sampling(outside).mass_and_stiffness()
        self.plane = self.mass + outer_mass, self.stiffness + outer_stiffness
        self.closed = np.flatnonzero(self.mass.diagonal())
        """The unknowns of the hole with its rim."""
        self.open = np.setdiff1d(self.closed, outside.element_dofs)

        w = self.solver(self.stiffness, self.open)(self.mass @ np.ones((outside.N, 1)))[:, 0]
        # A long or branched outline needs more functions for the same resolution.
        per_degree = max(1, shape.polygon.length / (8 * shape.thickness)) ** 0.4 / 2
        count = min(int(per_degree * level.degree * (level.degree + 1)), self.open.size // 2)
        self.degrees = np.ceil((np.arange(1, count + 1) / count) ** 0.5 * level.degree).astype(int)
        smooth, height = self._smooth_functions(w, count + 1), np.maximum(hole.values @ w, 1e-6 * w.max())

        def projected(power: float, unknowns: Array) -> Array:
            return self.solver(self.mass, unknowns)(hole.form(hole.values, hole.values, height**power) @ smooth)

        flux = projected(-1 / 3, self.closed)
        means = (self.mass @ flux).sum(axis=0)
        self.flux = self._orthonormal(flux[:, 1:] - np.outer(flux[:, 0], means[1:] / means[0]))
        self.potential = self._orthonormal(projected(2 / 3, self.open)[:, :count])
        self._resolvents: dict[tuple[str, float], Array] = {}
        self._in_plane: dict[float, Any] = {}

    @property
    def mesh_error(self) -> float:
        """Of the aperture's response, relatively: measured on squares and circles, and by refining other outlines."""
        coarseness = self.level.size / 0.62
        return 4e-5 + 2e-4 * coarseness**3 + 1.5e-4 * min(self.shape.inward_corners, 5) * coarseness**1.8

    def sampling(self, order: int, splits: int = 1) -> Sampling:
        """Of the hole, by a rule of this order on each of the `splits`² parts of an element."""
        points, weights = get_quadrature(RefTri, order)
        corners = np.indices((splits, splits)).reshape(2, -1, 1)
        upright, inverted = (corners[:, corners.sum(axis=0)[:, 0] < splits - less] for less in (0, 1))
        points = np.hstack([upright + points[:, None], inverted + 1 - points[:, None]]).reshape(2, -1) / splits
        rule = points, np.tile(weights, splits**2) / splits**2
        return Sampling(Basis(self._mesh, ElementTriP3(), quadrature=rule, elements=np.arange(self._count)))

    @staticmethod
    def solver(matrix: Any, unknowns: Array) -> Any:
        solve = factorised(matrix[unknowns][:, unknowns])

        def solved(loads: Array) -> Array:
            found = np.zeros(loads.shape)
            found[unknowns] = solve(loads[unknowns])
            return found

        return solved

    def _orthonormal(self, columns: Array) -> Array:
        part = columns[self.closed]
        factor = np.linalg.cholesky(part.T @ (self.mass @ columns)[self.closed])
        columns[self.closed] = solve_triangular(factor, part.T, lower=True).T
        return columns

    def _smooth_functions(self, w: Array, count: int) -> Array:
        """By subspace iteration, from polynomials."""
        hole, closed, thickness = self.hole, self.closed, self.shape.thickness
        (dx, dy), height = hole.slopes, np.maximum(hole.values @ w, 0)
        wx, wy = dx @ w, dy @ w
        scale = np.sqrt(wx**2 + wy**2 + 2 * height + (0.1 * thickness) ** 2)
        along_rim = dx.multiply((wy / scale)[:, None]) - dy.multiply((wx / scale)[:, None])
        across = 2 * height / (scale * thickness)
        operator = hole.form(along_rim, along_rim) + hole.form(dx, dx, across) + hole.form(dy, dy, across)
        mass = self.mass[closed][:, closed]
        operator = operator[closed][:, closed] + mass / thickness**2

        places = Basis(self._mesh, ElementTriP3(), intorder=1).doflocs[:, closed].T
        places = places @ np.linalg.eigh(np.cov(places.T))[1]
        widths = np.ptp(places, axis=0)
        m, n = np.indices((60, 60)).reshape(2, -1)
        lowest = np.argsort(m / widths[0] ** 0.7 + n / widths[1] ** 0.7, kind="stable")[: int(1.2 * count)]
        x, y = (chebvander(along, 59) for along in (2 * (places - places.min(axis=0)) / widths - 1).T)
        solve, columns = factorised(operator), np.linalg.qr(x[:, m[lowest]] * y[:, n[lowest]])[0]
        for _ in range(2):
            loads = mass @ columns
            columns = solve(loads)
            columns = columns @ eigh(columns.T @ (mass @ columns), columns.T @ loads)[1][:, ::-1]
            columns /= np.linalg.norm(columns, axis=0)
        found = np.zeros((w.size, count))
        found[closed] = columns[:, :count]
        return found

    def resolvent(self, kind: str, shift: float) -> Array:
        """Over the `flux` or `potential` functions in the `hole` or the `plane`: Σ <f, m><m, f'> / (λ + shift²).

        For potentials each term has a further factor λ, as their fields are gradients.
        """
        if (kind, shift) not in self._resolvents:
            place, field = kind.split()
            columns = getattr(self, field)
            loads = self.mass @ columns
            if place == "plane":
                solved = self.in_plane(shift)(loads)
            else:
                unknowns = self.open if field == "potential" else self.closed
                solved = self.solver(self.stiffness + shift**2 * self.mass, unknowns)(loads)
            found = loads[self.closed].T @ solved[self.closed]
            self._resolvents[kind, shift] = np.eye(len(found)) - shift**2 * found if field == "potential" else found
        return self._resolvents[kind, shift]

    def in_plane(self, shift: float) -> Any:
        """The plane's factorisations are kept, since they serve every field."""
        if shift not in self._in_plane:
            self._in_plane[shift] = factorised(self.plane[1] + shift**2 * self.plane[0])
        return self._in_plane[shift]


@lru_cache(maxsize=4)
def cross_section(shape: Shape, level: Level) -> CrossSection:
    return CrossSection(shape, level)

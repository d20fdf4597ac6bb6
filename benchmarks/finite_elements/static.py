"""The static limit, from two scalar potentials. Each energy, and so the index, converges from above."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ngsolve import (
    H1,
    BaseMatrix,
    BaseVector,
    BilinearForm,
    BitArray,
    FESpace,
    Integrate,
    LinearForm,
    Mesh,
    Periodic,
    dx,
    grad,
)
from ngsolve.comp import SumOfIntegrals

from .cell import Cell, Fineness
from .dissection import Cholesky
from .prisms import primitive_mesh, quarter_mesh

Solve = Callable[[np.ndarray], np.ndarray]


class Medium(NamedTuple):
    eps_eff: float
    mu: np.ndarray

    def index(self, angle: float = 0) -> float:
        across = np.array([-np.sin(np.deg2rad(angle)), np.cos(np.deg2rad(angle))])
        return float(np.sqrt(self.eps_eff / (across @ np.linalg.solve(self.mu, across))))


def static_medium(cell: Cell, fineness: Fineness) -> Medium:
    """On the primitive cell, for any outline."""
    mesh, order = primitive_mesh(cell, fineness), fineness.order
    # A glide reverses the electric potential.
    odd = Periodic(H1(mesh, order=order, dirichlet="metal|middle"), phase=[-1.0 if cell.glide else 1.0] * 2)
    eps_eff = _permittivity(odd, Cholesky(_stiffness(odd, cell.permittivity), odd, odd.FreeDofs(True)).solve)
    even = Periodic(H1(mesh, order=order))
    free = BitArray(even.FreeDofs(True))
    free[next(dof for dof in range(even.ndof) if free[dof])] = False  # one vertex pins the constant
    solve = Cholesky(_stiffness(even, cell.permeability), even, free).solve
    return Medium(eps_eff, _permeability(even, solve, cell.permeability, (0, 1)))


def index_along_x(cell: Cell, fineness: Fineness) -> float:
    """On a quarter of the cell, for a sharp rectangle along the axes: the cheapest way to one index."""
    mesh = quarter_mesh(cell, fineness)
    space = _lean_space(mesh, fineness.order, cell.gap / 2 + 0.99 * fineness.heights[-1])
    # The two problems differ only in their walls, unless the hole is filled.
    stiffness = {filling: _stiffness(space, filling) for filling in {cell.permittivity, cell.permeability}}

    def solver(filling: float, walls: str) -> Solve:
        # On so few unknowns NGSolve's own Cholesky is the faster.
        free = space.FreeDofs(True) & ~space.GetDofs(mesh.Boundaries(walls))
        inverse = stiffness[filling].Inverse(free, inverse="sparsecholesky")
        return lambda load: (inverse * BaseVector(load)).Evaluate().FV().NumPy().copy()

    eps_eff = _permittivity(space, solver(cell.permittivity, "metal|middle"))
    mu_yy = _permeability(space, solver(cell.permeability, "y"), cell.permeability, (1,)).item()
    return float(np.sqrt(eps_eff * mu_yy))


def _lean_space(mesh: Mesh, order: int, deep: float) -> FESpace:
    """The field turns sharply only in upright planes and near the gap, so what is level or deep gets a lower order."""
    space, heights = H1(mesh, order=order, low_order_space=False), mesh.ngmesh.Coordinates()[:, 2].tolist()
    for is_face, nodes in enumerate((mesh.edges, mesh.faces)):
        for node in nodes:
            z = {heights[vertex.nr] for vertex in node.vertices}
            if is_face + (len(z) == 1) + (min(map(abs, z)) > deep) >= 2:
                space.SetOrder(node, min(order, max(2, order - 2)))
    space.UpdateDofTables()
    space.FinalizeUpdate()
    return space


def _stiffness(space: FESpace, filling: float) -> BaseMatrix:
    """With each element's inner unknowns eliminated. A uniform field does not load them."""
    u, v = space.TnT()
    energy = space.mesh.MaterialCF({"hole": filling}, default=1) * grad(u) * grad(v) * dx
    return BilinearForm(energy, symmetric=True, condense=True, keep_internal=False).Assemble().mat


def _permittivity(space: FESpace, solve: Solve) -> float:
    """E is 1 along z in the gap, plus the gradient of a potential that is 0 on the metal."""
    return 1 - _relief(solve, [grad(space.TestFunction())[2] * dx("gap")]).item() / _volume(space.mesh, "gap")


def _permeability(space: FESpace, solve: Solve, filling: float, axes: tuple[int, ...]) -> np.ndarray:
    """H is 1 along an axis, plus the gradient of a potential."""
    mu = space.mesh.MaterialCF({"hole": filling}, default=1)
    relief = _relief(solve, [mu * grad(space.TestFunction())[axis] * dx for axis in axes])
    gap, hole = _volume(space.mesh, "gap"), _volume(space.mesh, "hole")
    return ((gap + filling * hole) * np.eye(len(axes)) - relief) / gap


def _relief(solve: Solve, loads: list[SumOfIntegrals]) -> np.ndarray:
    """fᵀK⁻¹f: how much the potential lowers the energy of uniform fields."""
    vectors = np.array([LinearForm(load).Assemble().vec.FV().NumPy().copy() for load in loads])
    return vectors @ np.transpose([solve(vector) for vector in vectors])


def _volume(mesh: Mesh, region: str) -> float:
    return Integrate(1, mesh, order=3, definedon=mesh.Materials(region))

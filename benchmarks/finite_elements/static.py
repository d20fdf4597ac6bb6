"""The static limit, from two scalar potentials. Each energy, and so the index, converges from above."""

from typing import NamedTuple

import numpy as np
from ngsolve import H1, BaseMatrix, BilinearForm, BitArray, FESpace, Integrate, LinearForm, Mesh, Periodic, dx, grad

from .cell import Cell, Fineness
from .domain import primitive, quarter
from .prisms import cell_mesh


class Medium(NamedTuple):
    eps_eff: float
    mu: np.ndarray

    def index(self, angle: float = 0) -> float:
        across = np.array([-np.sin(np.deg2rad(angle)), np.cos(np.deg2rad(angle))])
        return float(np.sqrt(self.eps_eff / (across @ np.linalg.solve(self.mu, across))))


def static_medium(cell: Cell, fineness: Fineness) -> Medium:
    """On the primitive cell, for any outline."""
    mesh, order = cell_mesh(cell, primitive(cell), fineness), fineness.order
    # A glide reverses the electric potential.
    odd = Periodic(H1(mesh, order=order, dirichlet="metal|middle"), phase=[-1.0 if cell.glide else 1.0] * 2)
    even = Periodic(H1(mesh, order=order))
    free = BitArray(even.FreeDofs(True))
    free[next(dof for dof in range(even.ndof) if free[dof])] = False  # one vertex pins the constant
    return Medium(
        _permittivity(odd, _stiffness(odd, cell.permittivity), odd.FreeDofs(True)),
        _permeability(even, _stiffness(even, cell.permeability), free, cell.permeability, (0, 1)),
    )


def index_along_x(cell: Cell, fineness: Fineness) -> float:
    """On a quarter of the cell, for an outline with mirror lines along x and y: the cheapest way to one index."""
    if not cell.mirror_lines:
        raise ValueError("this outline lacks a mirror line along x or y; use static_medium")
    mesh = cell_mesh(cell, quarter(cell), fineness)
    space = H1(mesh, order=fineness.order, low_order_space=False)
    # The two problems differ only in their walls, unless the hole is filled.
    stiffness = {filling: _stiffness(space, filling) for filling in {cell.permittivity, cell.permeability}}
    electric, magnetic = (space.FreeDofs(True) & ~space.GetDofs(mesh.Boundaries(w)) for w in ("metal|middle", "y"))
    eps_eff = _permittivity(space, stiffness[cell.permittivity], electric)
    mu_yy = _permeability(space, stiffness[cell.permeability], magnetic, cell.permeability, (1,)).item()
    return float(np.sqrt(eps_eff * mu_yy))


def _stiffness(space: FESpace, filling: float) -> BaseMatrix:
    """With each element's inner unknowns eliminated. A uniform field does not load them."""
    u, v = space.TnT()
    energy = space.mesh.MaterialCF({"hole": filling}, default=1) * grad(u) * grad(v) * dx
    return BilinearForm(energy, symmetric=True, condense=True, keep_internal=False).Assemble().mat


def _permittivity(space: FESpace, stiffness: BaseMatrix, free: BitArray) -> float:
    """E is 1 along z in the gap, plus the gradient of a potential that is 0 on the metal."""
    relief = _relief(stiffness, free, [grad(space.TestFunction())[2] * dx("gap")])
    return 1 - relief.item() / _volume(space.mesh, "gap")


def _permeability(
    space: FESpace, stiffness: BaseMatrix, free: BitArray, filling: float, axes: tuple[int, ...]
) -> np.ndarray:
    """H is 1 along an axis, plus the gradient of a potential."""
    mu = space.mesh.MaterialCF({"hole": filling}, default=1)
    relief = _relief(stiffness, free, [mu * grad(space.TestFunction())[axis] * dx for axis in axes])
    gap, hole = _volume(space.mesh, "gap"), _volume(space.mesh, "hole")
    return ((gap + filling * hole) * np.eye(len(axes)) - relief) / gap


def _relief(stiffness: BaseMatrix, free: BitArray, loads: list) -> np.ndarray:
    """fᵀK⁻¹f: how much the potential lowers the energy of uniform fields."""
    inverse = stiffness.Inverse(free, inverse="sparsecholesky")
    vectors = [LinearForm(load).Assemble().vec for load in loads]
    answers = [(inverse * vector).Evaluate() for vector in vectors]
    return np.array([[vector.InnerProduct(answer) for vector in vectors] for answer in answers])


def _volume(mesh: Mesh, region: str) -> float:
    return Integrate(1, mesh, order=3, definedon=mesh.Materials(region))

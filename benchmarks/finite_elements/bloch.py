"""The Bloch eigenproblem, curl μ⁻¹ curl E = k² ε E, on H(curl) elements."""

from collections.abc import Callable

import numpy as np
from ngsolve import BilinearForm, FESpace, HCurl, Periodic, curl, dx
from scipy.sparse.linalg import LinearOperator, eigs

from .cell import Cell, Fineness
from .dissection import Cholesky
from .domain import primitive
from .prisms import primitive_mesh

LIGHT = 299.792458
"""In mm GHz."""


def frequencies(
    cell: Cell, fineness: Fineness, phase_x: float, phase_y: float, count: int = 1, lens: bool = True
) -> np.ndarray:
    """The lowest `count` bands, in GHz, of the family that holds the smooth guide's wave, or of the other one.

    The phases are in degrees for each period, and not both 0.
    """
    mesh = primitive_mesh(cell, fineness)
    bloch = complex(phase_x / cell.period_x, phase_y / cell.period_y) * np.pi / 180
    # The smooth guide's E lies along z, so a glide reverses it.
    sign = -1 if cell.glide and lens else 1
    factors = [sign * complex(np.exp(-1j * (bloch.conjugate() * seam).real)) for seam in primitive(cell).seams]
    walls = "metal|middle" if lens else "metal"
    space = Periodic(HCurl(mesh, order=fineness.order, complex=True, dirichlet=walls), phase=factors)

    # T = (K + shift · M)⁻¹ M gives each mode 1 / (k² + shift) and every gradient 1 / shift. So T - shift · T² drops
    # the gradients, and with the shift below the first band it keeps the modes in order.
    shift = abs(bloch) ** 2 / (20 * cell.permittivity * cell.permeability)
    invert = _shift_and_invert(cell, space, shift)
    operator = LinearOperator((space.ndof,) * 2, lambda x: invert(x - shift * invert(x)), dtype=complex)
    start = operator @ np.random.default_rng(0).normal(size=space.ndof)
    values = eigs(operator, count, v0=start, ncv=2 + 3 * count, tol=1e-4, return_eigenvectors=False).real
    squares = (1 + np.sqrt(1 - 4 * shift * values)) / (2 * values) - shift
    return np.sort(np.sqrt(squares)) * LIGHT / (2 * np.pi)


def _shift_and_invert(cell: Cell, space: FESpace, shift: float) -> Callable[[np.ndarray], np.ndarray]:
    """(K + shift · M)⁻¹ M, with each element's inner unknowns eliminated."""
    u, v = space.TnT()
    eps = space.mesh.MaterialCF({"hole": cell.permittivity}, default=1)
    mu = space.mesh.MaterialCF({"hole": cell.permeability}, default=1)
    mass = BilinearForm(eps * u * v * dx).Assemble().mat
    form = BilinearForm(1 / mu * curl(u) * curl(v) * dx + shift * eps * u * v * dx, condense=True).Assemble()
    factors = Cholesky(form.mat, space, space.FreeDofs(True))
    load, field = mass.CreateColVector(), mass.CreateColVector()

    def apply(vector: np.ndarray) -> np.ndarray:
        field.FV().NumPy()[:] = vector
        load.data = mass * field
        load.data += form.harmonic_extension_trans * load
        field.FV().NumPy()[:] = factors.solve(load.FV().NumPy())
        field.data += form.harmonic_extension * field
        field.data += form.inner_solve * load
        return field.FV().NumPy().copy()

    return apply

"""The Bloch eigenproblem, curl μ⁻¹ curl E = k² ε E, on H(curl) elements."""

from collections.abc import Callable

import numpy as np
from ngsolve import BilinearForm, FESpace, HCurl, Periodic, curl, dx
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, eigs, splu

from .cell import Cell, Fineness
from .domain import primitive
from .prisms import cell_mesh

LIGHT = 299.792458
"""In mm GHz."""


def frequencies(
    cell: Cell, fineness: Fineness, phase_x: float, phase_y: float, count: int = 1, lens: bool = True
) -> np.ndarray:
    """The lowest `count` bands, in GHz, of the family that holds the smooth guide's wave, or of the other one.

    The phases are in degrees for each period, and not both 0.
    """
    domain = primitive(cell)
    mesh = cell_mesh(cell, domain, fineness)
    bloch = complex(phase_x / cell.period_x, phase_y / cell.period_y) * np.pi / 180
    # The smooth guide's E lies along z, so a glide reverses it.
    sign = -1 if cell.glide and lens else 1
    factors = [sign * complex(np.exp(-1j * (bloch.conjugate() * seam).real)) for seam in domain.seams]
    walls = "metal|middle" if lens else "metal"
    space = Periodic(HCurl(mesh, order=fineness.order, complex=True, dirichlet=walls), phase=factors)

    # With the shift below the first band, each mode gives 1 / (k² - shift) > 0, and every gradient gives -1 / shift.
    shift = abs(bloch) ** 2 / (10 * cell.permittivity * cell.permeability)
    operator = LinearOperator((space.ndof, space.ndof), _shift_and_invert(cell, space, shift), dtype=complex)
    start = operator @ np.random.default_rng(0).normal(size=space.ndof)
    values = eigs(operator, count, which="LR", v0=start, ncv=4 + 4 * count, tol=1e-5, return_eigenvectors=False)
    return np.sort(np.sqrt(shift + 1 / values.real)) * LIGHT / (2 * np.pi)


def _shift_and_invert(cell: Cell, space: FESpace, shift: float) -> Callable[[np.ndarray], np.ndarray]:
    """(K - shift · M)⁻¹ M, with each element's inner unknowns eliminated."""
    u, v = space.TnT()
    eps = space.mesh.MaterialCF({"hole": cell.permittivity}, default=1)
    mu = space.mesh.MaterialCF({"hole": cell.permeability}, default=1)
    mass = BilinearForm(eps * u * v * dx).Assemble().mat
    form = BilinearForm(1 / mu * curl(u) * curl(v) * dx - shift * eps * u * v * dx, condense=True).Assemble()
    free = np.flatnonzero(list(space.FreeDofs(True)))
    matrix = csr_array(form.mat.CSR(), shape=form.mat.shape, copy=True)[free][:, free]
    # NGSolve's Cholesky does not take Hermitian matrices, and its UMFPACK is slower than SuperLU without pivoting.
    factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    load, field = mass.CreateColVector(), mass.CreateColVector()

    def apply(vector: np.ndarray) -> np.ndarray:
        field.FV().NumPy()[:] = vector
        load.data = mass * field
        load.data += form.harmonic_extension_trans * load
        field[:] = 0
        field.FV().NumPy()[free] = factors.solve(load.FV().NumPy()[free])
        field.data += form.harmonic_extension * field
        field.data += form.inner_solve * load
        return field.FV().NumPy().copy()

    return apply

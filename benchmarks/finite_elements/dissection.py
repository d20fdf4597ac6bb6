"""Sparse Cholesky by nested dissection of the mesh, on dense LAPACK blocks.

NGSolve from PyPI has no Cholesky for Hermitian matrices, and only minimum-degree orderings. On these meshes they take
minutes where a converged answer is wanted.
"""

from collections.abc import Iterator

import numpy as np
from ngsolve import VOL, BaseMatrix, BitArray, FESpace
from scipy.linalg import get_blas_funcs, get_lapack_funcs
from scipy.sparse import csr_array

_DIRECTIONS = np.array([(1, 0, 0), (0, 1, 0), (1, 1, 0), (1, -1, 0), (0, 0, 1)])
_SMALLEST = 200
"""The number of unknowns below which a part is not split."""


class Cholesky:
    """Of a Hermitian positive definite matrix, on the `free` unknowns of its space."""

    def __init__(self, matrix: BaseMatrix, space: FESpace, free: BitArray) -> None:
        is_free, points = np.array(list(free)), space.mesh.ngmesh.Coordinates()
        elements = [(element.dofs, [vertex.nr for vertex in element.vertices]) for element in space.Elements(VOL)]
        pairs = np.array([(dof, number) for number, (dofs, _) in enumerate(elements) for dof in dofs if dof >= 0])
        pairs = pairs[is_free[pairs[:, 0]]]
        places = _DIRECTIONS @ np.array([points[corners].mean(axis=0) for _, corners in elements]).T
        ranks = np.argsort(np.argsort(places.round(9), kind="stable"))
        blocks = list(_dissect(*pairs[np.argsort(pairs[:, 0])].T, ranks))
        self._order = np.concatenate(blocks)
        whole = csr_array(matrix.CSR(), shape=matrix.shape, copy=True)
        self._fronts = list(_eliminate(whole[self._order][:, self._order], [block.size for block in blocks]))

    def solve(self, load: np.ndarray) -> np.ndarray:
        """0 on the unknowns that are not free."""
        x, answer = load[self._order], np.zeros_like(load)
        trsv = get_blas_funcs("trsv", (x,))
        for own, border, diagonal, below in self._fronts:
            x[own] = trsv(diagonal, x[own], lower=True)
            x[border] -= below @ x[own]
        for own, border, diagonal, below in reversed(self._fronts):
            x[own] = trsv(diagonal, x[own] - (x[border].conj() @ below).conj(), lower=True, trans=2)
        answer[self._order] = x
        return answer


def _dissect(dofs: np.ndarray, elements: np.ndarray, ranks: np.ndarray) -> Iterator[np.ndarray]:
    """Blocks of unknowns: those of one half, those of the other, and those that the halves share.

    `dofs`, in rising order, and `elements` pair each unknown with each element that it lives on.
    """
    unique, starts, counts = np.unique(dofs, return_index=True, return_counts=True)
    if unique.size > _SMALLEST:
        first, last = (extreme.reduceat(ranks[:, elements], starts, axis=1) for extreme in (np.minimum, np.maximum))
        begun, ended = (np.cumsum([np.bincount(r, minlength=ranks.shape[1]) for r in e], 1) for e in (first, last))
        balance = ended * (unique.size - begun)
        if balance.any():
            cost = np.where(balance > 0, (begun - ended) / np.maximum(balance, 1), np.inf)
            direction, cut = np.unravel_index(cost.argmin(), cost.shape)
            before, after = last[direction] <= cut, first[direction] > cut
            for half in (before.repeat(counts), after.repeat(counts)):
                yield from _dissect(dofs[half], elements[half], ranks)
            unique = unique[~before & ~after]
    if unique.size:
        yield unique


def _eliminate(matrix: csr_array, sizes: list[int]) -> Iterator[tuple[slice, np.ndarray, np.ndarray, np.ndarray]]:
    """The multifrontal method. For each block: its unknowns, the later ones that they reach, and the factor's rows."""
    potrf = get_lapack_funcs("potrf", dtype=matrix.dtype)
    trsm, herk = get_blas_funcs(("trsm", "herk" if np.iscomplexobj(matrix) else "syrk"), dtype=matrix.dtype)
    ends, waiting = np.cumsum(sizes), [[] for _ in sizes]
    for size, end, updates in zip(sizes, ends, waiting, strict=True):
        own = slice(end - size, end)
        rows = matrix[own].tocoo()
        later = rows.col >= own.start
        reached = np.unique(np.concatenate([rows.col[later], *(dofs for dofs, _ in updates)]))
        front = np.zeros((reached.size, reached.size), matrix.dtype, order="F")
        front[np.searchsorted(reached, rows.col[later]), rows.row[later]] = rows.data[later].conj()
        while updates:
            dofs, update = updates.pop()
            at = np.searchsorted(reached, dofs)
            for low in range(0, at.size, 128):  # in strips, since only the lower triangle counts
                front.ravel("F")[at[low : low + 128, None] * reached.size + at[low:]] += update.T[low : low + 128, low:]
        diagonal, failed = potrf(front[:size, :size], lower=True)
        if failed:
            raise ArithmeticError("the matrix is not positive definite")
        below = trsm(1, diagonal, front[size:, :size], side=1, lower=True, trans_a=2)
        if (border := reached[size:]).size:
            update = herk(-1, below, 1, front[size:, size:], lower=True)
            waiting[np.searchsorted(ends, border[0], side="right")].append((border, update))
        yield own, border, diagonal, below

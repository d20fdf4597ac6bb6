"""Build the systems of a batch in which each point has a truncation of its own."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from .chain import Chain
from .coupling import coupling, inverted, inverts
from .grouping import batches, groups
from .spectrum import Spectrum
from .surface import Surface
from .system import System

_LEAST_LOSS = 1e-19
"""Far below rounding, but it keeps a matrix from being singular to the last bit."""
_LONGEST_CHAIN = 4000
_LARGEST_MATRIX = 1100


def systems(
    surface: Surface,
    spectrum: Spectrum,
    mirror: Array,
    order: Array,
    anchor: Array,
    depth: Array | None = None,
    invert: bool | None = None,
    shared: bool = False,
) -> Iterator[tuple[Array, System]]:
    """Positions and their system, with the modulation scaled by `depth`. Points with too many harmonics are left out.

    `shared` systems have larger batches, but serve only to find roots: they do not know which harmonic is number 0.
    """
    skipped = mirror // 2 if shared and spectrum.periodic else np.zeros(surface.size)
    mirror, order = mirror - 2 * skipped, order + skipped
    rows = len(surface.electric)
    chain = rows == len(surface.terms) == 1 and spectrum.smooth
    invert = inverts(surface, spectrum) if invert is None else invert
    depth = np.ones(surface.size) if depth is None else depth
    for group in groups(mirror, order):
        truncation = float(mirror[group[0]]), int(order[group[0]])
        unknowns = rows * spectrum.count(*truncation)
        if unknowns > (_LONGEST_CHAIN if chain else _LARGEST_MATRIX):
            continue
        offsets = spectrum.offsets(*truncation)
        for points in batches(group, max(16_000 // unknowns, 256) if chain else 300_000 // unknowns**2):
            part = surface.take(points)
            step = np.nan_to_num(spectrum.step(part))
            start = inverted(part.mean) if invert else part.mean
            if chain:
                (term,) = part.terms
                link = depth[points] * term.amplitude[:, 0, 0] / 2 * np.exp(-2j * np.pi * term.phase[0])
                matrix = np.stack([start[:, 0, 0], link], axis=1)
            else:
                matrix = _at_depth(part, coupling(part, spectrum, offsets, invert), depth[points], invert)
            system = (Chain if chain else System)(
                part.electric,
                invert,
                spectrum.periodic,
                offsets,
                truncation[0],
                part.slab,
                step,
                skipped[points] * step,
                anchor[points],
                np.abs(start).max((1, 2)),
                matrix,
            )
            yield points, system.lossy(_LEAST_LOSS)


def _at_depth(surface: Surface, full: Array, depth: Array, invert: bool) -> Array:
    """Couplings and the mean of X grow with the depth. What inverting X adds to the mean grows with its square."""
    share = depth[:, None, None]
    offset = sum(term.amplitude * np.real(term.profile.coefficients(np.zeros(1, int))) for term in surface.terms)
    mean, final = surface.mean + share * offset, surface.mean + offset
    if invert:
        mean = inverted(mean) + share**2 * (np.real(full[:, :, 0, :, 0]) - inverted(final))
    matrix = full * share[..., None, None]
    np.einsum("pinjn->pijn", matrix)[...] = mean[..., None]
    size = full.shape[1] * full.shape[2]
    return matrix.reshape(-1, size, size)

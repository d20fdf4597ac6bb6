"""Split a batch of surfaces into parts whose points all couple the same harmonics in the same way."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Array
from .grouping import groups
from .surface import HYBRID, TE, TM, Surface, Term


def without_rounding(matrices: Array) -> Array:
    """Entries that are only what a rotation or a sum left over become 0."""
    return np.where(np.abs(matrices) > 1e-14 * np.abs(matrices).max((1, 2), keepdims=True), matrices, 0.0)


def uniform_parts(surface: Surface) -> Iterator[tuple[Array, Surface]]:
    """Positions and surfaces. In each, no term is zero, and the periods' ratios and the phases are the same throughout.

    A tensor that does not couple TM to TE becomes the scalar surface of its mode.
    """
    keys = [surface.mean[:, -1, -1] == 0]
    for term in surface.terms:
        active = term.amplitude.any((1, 2))
        keys += [active, active * np.round(term.period / surface.terms[0].period, 13), active * term.phase]
    for points in groups(*keys):
        part = _merged(surface.take(points))
        if part.electric != HYBRID:
            yield points, part
            continue
        coupled = np.any([matrix[:, 0, 1] != 0 for matrix in (part.mean, *(t.amplitude for t in part.terms))], axis=0)
        if coupled.any():
            yield points[coupled], part.take(coupled)
        along, across = part.mean[:, 0, 0], part.mean[:, 1, 1]
        tm_slower = (along > 0) & ((across >= 0) | (along * across <= -1))
        tm = tm_slower == (part.mode == 1)
        for row, chosen in enumerate((~coupled & tm, ~coupled & ~tm)):
            for inner, scalar in uniform_parts(_diagonal(part.take(chosen), row)):
                yield points[chosen][inner], scalar


def _merged(surface: Surface) -> Surface:
    """Terms of one shape are added, and the first that is not zero defines harmonic -1."""
    terms: dict[object, Term] = {}
    for term in surface.terms:
        if term.amplitude.any():
            key = term.profile, np.round(term.period[0] / surface.terms[0].period[0], 13), term.phase[0]
            if key in terms:
                term = term._replace(amplitude=without_rounding(terms[key].amplitude + term.amplitude))
            terms[key] = term
    kept = tuple(term for term in terms.values() if term.amplitude.any())
    return replace(surface, terms=kept, period=kept[0].period if kept else surface.period)


def _diagonal(surface: Surface, row: int) -> Surface:
    entry = np.s_[:, row : row + 1, row : row + 1]
    terms = tuple(term._replace(amplitude=term.amplitude[entry]) for term in surface.terms)
    mode = max(surface.mode - 1, 1)
    return replace(surface, electric=(TM, TE)[row], mean=surface.mean[entry], terms=terms, mode=mode)

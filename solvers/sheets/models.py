"""The four models of a pair of sheets: their reactances, and the frequencies that follow from those."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..constants import ETA, MU_0, WAVENUMBER

NEEDS = {
    "nonresonant": ("inductance",),
    "resonant": ("inductance", "capacitance"),
    "patch-grid": ("period", "strip_width"),
    "reactances": ("reactance_1", "reactance_2"),
}
# A resonance worked out by the caller, or read back from text, is this close to ours.
_ON_RESONANCE = 1e-13


class Sheets(NamedTuple):
    """Reactances as x = 2X/η0. In every model their product is the same at all frequencies."""

    first: Array
    second: Array
    drift: Array
    """d(x1 + x2) / d ln ω."""


def inductance(values: Mapping[str, Any]) -> Array:
    """Of the first sheet, in nH. A grid has L = μ0 (D/2π) ln csc(πw/2D), and NaN if its strips leave no opening."""
    if values["model"] != "patch-grid":
        return values["inductance"]
    period, width = values["period"], values["strip_width"]
    quarter = np.pi / 2 / period
    # ln csc u = ½ ln(1 + cot² u), which keeps its digits for wide strips too.
    cotangent = np.sin(quarter * (period - width)) / np.sin(quarter * np.minimum(width, period))
    return np.where(width < period, 1e6 * MU_0 * period / (4 * np.pi) * np.log1p(cotangent**2), np.nan)


def resonance(values: Mapping[str, Any]) -> Array:
    """(19), in GHz."""
    return 1 / (2 * np.pi * np.sqrt(1e-3 * values["inductance"] * values["capacitance"]))


def sheets(values: Mapping[str, Any]) -> Sheets:
    """Babinet's principle (1) is x1 x2 = -1. On resonance one sheet is a short and the other is open: NaN."""
    if values["model"] == "reactances":
        return Sheets(2 / ETA * values["reactance_1"], 2 / ETA * values["reactance_2"], np.zeros(1))
    first = slope = 4 * np.pi / ETA * values["frequency"] * inductance(values)
    if values["model"] == "resonant":
        ratio = resonance(values) / values["frequency"]
        detuning = np.where(np.abs(1 - ratio) > _ON_RESONANCE, (1 - ratio) * (1 + ratio), np.nan)
        first, slope = first * detuning, first * (1 + ratio**2)
    return Sheets(first, -1 / first, slope * (1 + first**-2))


def te_cutoffs(values: Mapping[str, Any], spacing: Array | float) -> tuple[Array, Array]:
    """Where x1 + x2 = -2 k0 d for a Babinet pair: (5) twice, or both of (9). At d = 0 these are (6), (10) and (11)."""
    own = inductance(values)
    loaded = own + 1e6 * MU_0 * spacing
    if values["model"] != "resonant":
        only = ETA / (4 * np.pi * np.sqrt(own * loaded))
        return only, only
    centre = resonance(values)
    excess = 1e-3 * ETA**2 * values["capacitance"] / 8 + (loaded - own) / 2
    upper = own + excess + np.hypot(ETA / (4 * np.pi * centre), excess)
    return centre * np.sqrt(own / upper), centre * np.sqrt(upper / loaded)


def cutoff(values: Mapping[str, Any], pair: Sheets, electric: bool) -> Array:
    """Where a mode's branch leaves the light line, in GHz. NaN if the sheets have no such branch."""
    mode = values["mode"]
    if values["model"] == "reactances":
        sign = -1 if electric else 1
        branches = 1 * (sign * pair.first > 0) + (sign * pair.second > 0)
        onset = np.maximum(-(pair.first + pair.second), 0) / (2 * WAVENUMBER * values["spacing"])
        free = (not electric) | (mode < branches)
        return np.where(mode <= branches, np.where(free, 0.0, onset), np.nan)
    if mode > 1:
        return np.full(1, np.nan)
    if electric:
        lower, upper = te_cutoffs(values, values["spacing"])
    else:
        lower, upper = 0.0, resonance(values) if values["model"] == "resonant" else 0.0
    return np.where(pair.first < 0, lower, np.where(pair.first > 0, upper, np.nan))

"""The gaps between the patches that make a slab's modulated sheet."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.constants import ETA, LIGHT_SPEED
from ..solvers.modulated.profiles import profile_of

_MOST_PATCHES = 10**6


def patch_row(
    setting: Mapping[str, Any], pitch: float, length: float, depths: Array, periods: Array
) -> dict[str, Array]:
    """Each cell's centre, its sheet reactance X = -1/ωC, and its gap s, from C = ε0 (εr + 1) (D/π) ln csc(πs/2D)."""
    if not 1 <= length / pitch <= _MOST_PATCHES:
        raise InputError(f"The length holds {length / pitch:.3g} patches of {pitch:g} mm. Check the units of both.")
    position = (np.arange(int(length / pitch + 1e-9)) + 0.5) * pitch
    edges = np.linspace(0, length, depths.size + 1)
    turns = np.interp(position, edges, np.r_[0, np.cumsum(np.diff(edges) / periods)]) + setting.get("phase", 0) / 360
    swing = 1 + depths[np.searchsorted(edges, position) - 1] * profile_of(setting["profile"])(turns)
    per_log = 2 * (setting["permittivity"] + 1) * pitch * setting["frequency"] / LIGHT_SPEED / ETA
    if "reactance" in setting:
        reactance = setting["reactance"] * swing
    else:
        reactance = swing / (per_log * np.log(np.sin(np.pi * setting["patch_gap"] / (2 * pitch))))
    if reactance.max() >= 0:
        raise InputError(
            f"Patches are capacitive, but the sheet's reactance reaches {reactance.max():.4g} ohm. "
            "Use a negative reactance, and a modulation below 1."
        )
    gap = 2 * pitch / np.pi * np.arcsin(np.exp(1 / (per_log * reactance)))
    return {"position": position, "patch_gap": gap, "reactance": reactance}

"""`modulated-slab`: the complex wavenumber of a modulated sheet on a grounded dielectric slab (section IV)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..constants import ETA, LIGHT_SPEED
from ..declaration import ERROR, STATUS, Output, Parameter, Sharing, Solver
from ..errors import InputError
from .outputs import LEAKY_WAVE, Filler
from .parameters import (
    DEPTH,
    FREQUENCY,
    PERIOD,
    PHASE,
    POSITIVE,
    PROFILE,
    REACTANCE,
    TONES,
    check_shared,
    scalar_surface,
)
from .surface import TE, TM, Slab, Surface

_PATCHES = ("patch_period", "patch_gap")


def _patch_reactance(values: Mapping[str, Any]) -> Array:
    """-1/(ωCη0), with C = ε0 (εr + 1) (D/π) ln csc(πs/2D). NaN if the gaps leave no patch."""
    period, gap = values["patch_period"], values["patch_gap"]
    # ln csc u = ½ ln(1 + cot² u), which keeps its digits for small patches too.
    cotangent = np.sin(np.pi / 2 * (period - gap) / period) / np.sin(np.pi / 2 * gap / period)
    susceptance = (values["permittivity"] + 1) * period * values["frequency"] / LIGHT_SPEED * np.log1p(cotangent**2)
    return np.where(gap < period, -1 / susceptance, np.nan)


def _build(values: Mapping[str, Any]) -> Iterator[tuple[Array, Surface]]:
    reactance = values["reactance"] / ETA if "reactance" in values else _patch_reactance(values)
    slab = Slab(values["permittivity"], 2 * np.pi * values["frequency"] / LIGHT_SPEED * values["thickness"])
    points = np.flatnonzero(np.isfinite(reactance))
    yield points, scalar_surface(values, TE if values["polarization"] == "TE" else TM, reactance, slab).take(points)


def _check(values: Mapping[str, Array]) -> None:
    check_shared(values)
    patches = [name for name in _PATCHES if name in values]
    if "reactance" in values and patches:
        raise InputError(f"reactance and {patches[0]} are both given. Give the sheet's reactance, or its patches.")
    if "reactance" not in values and len(patches) < 2:
        raise InputError("The sheet needs reactance, or both patch_period and patch_gap.")
    if values["modulation"].any() and "period" not in values:
        raise InputError("A modulated sheet needs period, that of the modulation. Give it, or set modulation to 0.")


_OUTPUTS = (
    *LEAKY_WAVE,
    Output("opaque_reactance", "opaque reactance that guides the same unmodulated wave", "ohm"),
    ERROR,
    STATUS,
)

SOLVER = Solver(
    name="modulated-slab",
    summary="Surface and leaky waves on a modulated sheet over a grounded slab",
    parameters=(
        Parameter("reactance", "unmodulated reactance of the sheet alone", **REACTANCE),
        Parameter("patch_period", "period of the square patches", "mm", **POSITIVE),
        Parameter("patch_gap", "gap between the patches", "mm", **POSITIVE),
        Parameter(
            "permittivity",
            "relative permittivity of the slab",
            required=True,
            minimum=1,
            maximum=1e6,
            sharing=Sharing.ASSEMBLY,
        ),
        Parameter("thickness", "thickness of the slab", "mm", required=True, **POSITIVE),
        Parameter("modulation", "depth of the modulation of the sheet's reactance", default=0.0, **DEPTH),
        PERIOD,
        FREQUENCY,
        PROFILE,
        PHASE,
        TONES,
        Parameter("polarization", "field of the mode", "", "TM", choices=("TM", "TE")),
    ),
    outputs=_OUTPUTS,
    tolerance=1e-6,
    check=_check,
    fill=Filler(_build, _OUTPUTS),
    solves_per_block=4000,
    solves_per_call=100,
)

"""`modulated-tensor`: the complex wavenumber of a modulated anisotropic reactance surface, (46) and (54)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy.special import cosdg, sindg

from ..arrays import Array
from ..constants import ETA
from ..declaration import ERROR, STATUS, Output, Parameter, Sharing, Solver
from ..errors import InputError
from .outputs import LEAKY_WAVE, Filler
from .parameters import (
    DEPTH,
    FREQUENCY,
    HARMONICS,
    PERIOD,
    PHASE,
    POSITIVE,
    PROFILE,
    REACTANCE,
    SHAPE,
    TONES,
    check_shared,
    surface_of,
    terms_of,
)
from .parts import without_rounding
from .surface import HYBRID, Surface

_COMPONENTS = ("xx", "yy", "xy")


def _build(values: Mapping[str, Any]) -> Iterator[tuple[Array, Surface]]:
    """(59): each component, turned into the frame of the wave."""
    cos, sin = cosdg(values["angle"] % 180), sindg(values["angle"] % 180)
    x, y = np.stack([cos, -sin], axis=1)[:, :, None], np.stack([sin, cos], axis=1)[:, :, None]
    mean, terms = np.zeros((cos.size, 2, 2)), []
    for pair, unit in zip(_COMPONENTS, (x * x.mT, y * y.mT, x * y.mT + y * x.mT), strict=True):
        reactance = values[f"reactance_{pair}"]
        depth = 1 if "tones" in values else values.get(f"modulation_{pair}", values.get("modulation", 0))
        amplitude = values.get(f"amplitude_{pair}", depth * reactance)
        mean += reactance[:, None, None] / ETA * unit
        terms += terms_of(values, without_rounding(amplitude[:, None, None] / ETA * unit), f"_{pair}")
    yield np.arange(cos.size), surface_of(values, HYBRID, without_rounding(mean), terms)


def _check(values: Mapping[str, Array]) -> None:
    check_shared(values)
    for pair in _COMPONENTS:
        depth, amplitude = f"modulation_{pair}", f"amplitude_{pair}"
        if depth in values and amplitude in values:
            raise InputError(f"{depth} and {amplitude} are both given. Give the depth, or the amplitude in ohm.")
        given = next((name for name in (amplitude, depth, "modulation") if name in values), None)
        modulated = given and values[given].any() and (given == amplitude or values[f"reactance_{pair}"].any())
        if modulated and "period" not in values and f"period_{pair}" not in values:
            raise InputError(f"{given} modulates reactance_{pair}, which has no period. Give period or period_{pair}.")
    if not any(name.startswith(("modulation", "amplitude", "tones")) for name in values) and any(
        name.startswith("period") for name in values
    ):
        raise InputError("A period is given, but no depth. Give modulation, or a component's modulation or amplitude.")


def _component(pair: str) -> tuple[Parameter, ...]:
    mean: dict[str, Any] = {"default": 0.0} if pair == "xy" else {"required": True}
    return (
        Parameter(f"reactance_{pair}", f"unmodulated reactance, {pair}", **mean, **REACTANCE),
        Parameter(f"modulation_{pair}", f"depth of the modulation of {pair}", **DEPTH),
        Parameter(f"amplitude_{pair}", f"amplitude of the modulation of {pair}, in place of a depth", **REACTANCE),
        Parameter(f"period_{pair}", f"period of the modulation of {pair}", "mm", **POSITIVE),
        Parameter(f"profile_{pair}", f"shape of the modulation of {pair}", **SHAPE),
        Parameter(f"phase_{pair}", f"phase of the modulation of {pair}", "degree"),
    )


_OUTPUTS = (
    *LEAKY_WAVE,
    Output("axial_ratio", "major over minor axis of the polarization of harmonic -1", "dB"),
    Output("te_fraction", "TE share of the power of harmonic -1"),
    ERROR,
    STATUS,
)

SOLVER = Solver(
    name="modulated-tensor",
    summary="Surface and leaky waves on a modulated reactance tensor",
    parameters=(
        *(parameter for pair in _COMPONENTS for parameter in _component(pair)),
        Parameter("modulation", "depth of the modulation of every component", **DEPTH),
        PERIOD,
        PROFILE,
        PHASE,
        TONES,
        FREQUENCY,
        Parameter(
            "angle", "direction of travel and modulation, from x toward y", "degree", 0.0, sharing=Sharing.ASSEMBLY
        ),
        Parameter("mode", "mode at zero modulation, slowest first", default=1, integer=True, minimum=1, maximum=1e9),
        Parameter(
            "method", "the exact root or an approximation", "", "exact", choices=("exact", "effective", "linear")
        ),
        HARMONICS,
    ),
    outputs=_OUTPUTS,
    tolerance=1e-6,
    check=_check,
    fill=Filler(_build, _OUTPUTS),
    solves_per_block=1000,
    solves_per_call=20,
)

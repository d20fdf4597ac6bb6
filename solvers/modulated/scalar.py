"""`modulated-scalar`: the complex wavenumber of an opaque reactance surface modulated along the wave, (17)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..constants import ETA
from ..declaration import ERROR, STATUS, Parameter, Solver
from ..errors import InputError
from .outputs import LEAKY_WAVE, Filler
from .parameters import (
    DEPTH,
    FREQUENCY,
    HARMONICS,
    PERIOD,
    PHASE,
    PROFILE,
    REACTANCE,
    TONES,
    check_shared,
    scalar_surface,
)
from .surface import TE, TM, Surface


def _build(values: Mapping[str, Any]) -> Iterator[tuple[Array, Surface]]:
    reactance = values["reactance"] / ETA
    for electric, chosen in ((TM, reactance >= 0), (TE, reactance < 0)):
        points = np.flatnonzero(chosen)
        yield points, scalar_surface(values, electric, reactance).take(points)


def _check(values: Mapping[str, Array]) -> None:
    check_shared(values)
    if "tones" not in values and (missing := [name for name in ("modulation", "period") if name not in values]):
        raise InputError(f"modulated-scalar needs a value for {' and '.join(missing)}, or a list of tones.")


_OUTPUTS = (*LEAKY_WAVE, ERROR, STATUS)
_METHODS = ("exact", "effective", "linear", "closed-form")

SOLVER = Solver(
    name="modulated-scalar",
    summary="Surface and leaky waves on a periodically modulated scalar reactance",
    parameters=(
        Parameter("reactance", "unmodulated reactance: above 0 for TM, below for TE", required=True, **REACTANCE),
        Parameter("modulation", "depth of the modulation", **DEPTH),
        PERIOD,
        FREQUENCY,
        PROFILE,
        PHASE,
        TONES,
        Parameter("method", "the exact root or an approximation", "", "exact", choices=_METHODS),
        HARMONICS,
    ),
    outputs=_OUTPUTS,
    tolerance=1e-6,
    check=_check,
    fill=Filler(_build, _OUTPUTS),
    solves_per_block=8000,
    solves_per_call=200,
)

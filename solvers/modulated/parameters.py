"""The parameters that the modulated solvers share, the rules between them, and the terms that they describe."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..constants import LIGHT_SPEED
from ..declaration import Parameter, Sharing
from ..errors import InputError
from ..nested import list_numbers
from .profiles import NAMES, profile_of
from .surface import Slab, Surface, Term

# Wide enough for any surface, and narrow enough that no product of them overflows.
POSITIVE: dict[str, Any] = {"positive": True, "minimum": 1e-9, "maximum": 1e9, "sharing": Sharing.ASSEMBLY}
REACTANCE: dict[str, Any] = {"unit": "ohm", "minimum": -1e9, "maximum": 1e9, "sharing": Sharing.ASSEMBLY}
DEPTH: dict[str, Any] = {"minimum": -1e3, "maximum": 1e3, "sharing": Sharing.ASSEMBLY}
SHAPE: dict[str, Any] = {"choices": NAMES, "list_units": ("1",)}
_MOST_TONES = 8
_MOST_SAMPLES = 4096

FREQUENCY = Parameter("frequency", "frequency", "GHz", required=True, **POSITIVE)
PERIOD = Parameter("period", "period of the modulation", "mm", **POSITIVE)
PROFILE = Parameter("profile", "shape of the modulation, or samples of one period", default="cosine", **SHAPE)
PHASE = Parameter("phase", "phase of the modulation at the origin", "degree", default=0.0)
TONES = Parameter("tones", "rows of depth, period and phase, to be summed", "", list_units=("1", "mm", "degree"))
HARMONICS = Parameter("harmonics", "highest order kept by an approximation", integer=True, minimum=1, maximum=250)


def check_shared(values: Mapping[str, Array]) -> None:
    """Refuse profiles, tones and truncations that cannot be meant."""
    for name in (name for name in values if name.startswith("profile")):
        for value in values[name].tolist():
            samples = profile_of(value).samples
            if not 2 <= len(samples) <= _MOST_SAMPLES:
                raise InputError(f"{name} needs 2 to {_MOST_SAMPLES} samples of one period, but has {len(samples)}.")
            if max(map(abs, samples)) > DEPTH["maximum"]:
                raise InputError(f"{name} has a sample beyond ±1000. Give the shape, not the reactance in ohm.")
    if "harmonics" in values and not {"effective", "linear"} & set(values["method"].tolist()):
        raise InputError(
            "harmonics belongs to method = 'effective' or 'linear'. Set one, or drop it and use tolerance."
        )
    if "tones" not in values:
        return
    for name in values:
        if name.startswith(("modulation", "amplitude", "period", "phase")) and values[name].any():
            raise InputError(f"{name} and tones are both given. Each tone has its own depth, period and phase.")
    for value in values["tones"].tolist():
        tones = list_numbers(value)
        if len(tones) > _MOST_TONES:
            raise InputError(f"tones has {len(tones)} rows, past the limit of {_MOST_TONES}. Sample them as a profile.")
        Parameter("the depth of a tone", "", **DEPTH).admit(tones[:, 0])
        Parameter("the period of a tone", "", "mm", **POSITIVE).admit(tones[:, 1])


def terms_of(values: Mapping[str, Any], amplitude: Array, suffix: str = "") -> list[Term]:
    """The modulation as terms, given its amplitude matrices; with tones, those for a depth of 1."""

    def own(name: str) -> Any:
        return values.get(name + suffix, values.get(name))

    rows = list_numbers(values["tones"]) if "tones" in values else [(1, own("period"), own("phase"))]
    unit = np.ones(len(amplitude))
    return [
        Term(profile_of(own("profile")), period * unit, phase % 360 / 360 * unit, depth * amplitude)
        for depth, period, phase in rows
        if period is not None
    ]


def surface_of(
    values: Mapping[str, Any], electric: tuple[bool, ...], mean: Array, terms: list[Term], slab: Slab | None = None
) -> Surface:
    period = terms[0].period if terms else np.full(len(mean), np.nan)
    return Surface(electric, LIGHT_SPEED / values["frequency"], period, mean, tuple(terms), slab, values.get("mode", 1))


def scalar_surface(
    values: Mapping[str, Any], electric: tuple[bool, ...], reactance: Array, slab: Slab | None = None
) -> Surface:
    """(1), from the mean reactance over η0."""
    depth = 1 if "tones" in values else values["modulation"]
    terms = terms_of(values, (depth * reactance)[:, None, None])
    return surface_of(values, electric, reactance[:, None, None], terms, slab)

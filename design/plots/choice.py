"""Choose the picture from the names of a table's outputs and of the axes that vary."""

import math
import shlex
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from ...catalog.lookup import INTERPOLATION
from ...catalog.stored import StoredTable
from ...solvers import InputError
from ...solvers.declaration import Parameter
from ...solvers.errors import unknown
from .cut import MOST_POINTS, Cut, make_cut
from .zone import PHASES, reaches_the_edge

KIND = Parameter("kind", "kind of picture", choices=("curves", "map", "polar", "dispersion", "bands", "leaky"))
EDGES = ("lower_edge", "upper_edge")
WAVENUMBER_OUTPUTS = ("index", "attenuation")
_OWN_OUTPUTS = {"dispersion": ("index",), "bands": ("frequency",), "leaky": WAVENUMBER_OUTPUTS}
_OWN_AXIS = {"polar": "angle", "dispersion": "frequency"}
_SWEEP = 5
"""With fewer values than this, an axis is better shown by a curve for each than by a map."""
_MOST_CURVES, _MOST_PANELS = 16, 6


@dataclass(frozen=True)
class Picture:
    kind: str
    cut: Cut
    along: tuple[str, ...]
    """The axes that are swept."""
    curves: str | None
    """The axis that has a curve for each value."""
    panels: str | None


def choose(
    table: StoredTable, point: Mapping[str, Any], output: str | None, kind: str | None, interpolation: str
) -> Picture:
    kind = None if kind is None else str(KIND.read(kind))
    cut = make_cut(table, point, _outputs(table, output, kind), str(INTERPOLATION.read(interpolation)))
    if not cut.varying:
        raise _nothing_varies(cut)
    if not (picture := _first_that_fits(cut, kind, output is not None)):
        raise _too_much_varies(cut, kind, output is not None)
    if (points := math.prod(values.size for values in cut.varying.values())) > MOST_POINTS:
        raise InputError(
            f"The plot has {points:,} points, past the limit of {MOST_POINTS:,}. "
            f"Give {_by_length(cut)[0]} a range with a larger step."
        )
    return picture


def _first_that_fits(cut: Cut, kind: str | None, output_named: bool) -> Picture | None:
    kinds = [kind] if kind else _suitable(cut, output_named)
    return next(filter(None, (_arranged(cut, each) for each in kinds)), None)


def _outputs(table: StoredTable, output: str | None, kind: str | None) -> tuple[str, ...]:
    own = _OWN_OUTPUTS.get(kind or "", ())
    if missing := [name for name in own if name not in table.outputs]:
        raise InputError(f"The kind {kind} needs the output {missing[0]}, which {table.name} lacks. Try curves or map.")
    if output is not None:
        name, names = str(output).strip().lower(), [name for name in table.outputs if name != "status"]
        if name not in names:
            raise unknown(f"output of {table.name}:", output, names)
        if own and name not in own:
            raise InputError(f"The kind {kind} shows {' and '.join(own)}, not {name}. Drop the kind or the output.")
        return own or (name,)
    if own:
        return own
    if kind != "curves" and {*WAVENUMBER_OUTPUTS, "beam_angle"} <= set(table.outputs):
        return WAVENUMBER_OUTPUTS
    return EDGES if set(EDGES) <= set(table.outputs) else (table.main,)


def _by_length(cut: Cut) -> list[str]:
    """The varying axes, from the one that is best swept."""
    return sorted(cut.varying, key=lambda name: (not cut.continuous(name), name in cut.listed, -cut.varying[name].size))


def _suitable(cut: Cut, output_named: bool) -> Iterator[str]:
    """The kinds that suit, best first."""
    first = _by_length(cut)[0]
    sweeps = [n for n, each in cut.varying.items() if cut.continuous(n) and n not in cut.listed and each.size >= _SWEEP]
    phases = _swept_phases(cut) if cut.outputs == ("frequency",) else ()
    if len(phases) == 2 and reaches_the_edge(cut):
        yield "bands"
        return
    if phases == (first,) and len(sweeps) < 2:
        yield "bands"
    if len(sweeps) > 1:
        yield "map"
    if len(sweeps) > 2:
        return
    if first == "angle":
        yield "polar"
    elif cut.outputs == WAVENUMBER_OUTPUTS:
        yield "leaky"
    elif first == "frequency" and cut.outputs == ("index",) and not output_named:
        yield "dispersion"
    else:
        yield "curves"


def _swept_phases(cut: Cut) -> tuple[str, ...]:
    phases = [name for name in _by_length(cut) if name in PHASES]
    both = len(phases) == 2 and all(name not in cut.listed and cut.varying[name].size > 2 for name in phases)
    return PHASES if both else tuple(phases[:1])


def _swept(cut: Cut, kind: str) -> tuple[str, ...]:
    order, name = _by_length(cut), cut.table.name
    if kind == "bands":
        if not (phases := _swept_phases(cut)):
            raise InputError(f"Bands are drawn over phase_x or phase_y, and neither varies in {name}. Leave them free.")
        if len(phases) == 2 and not reaches_the_edge(cut):
            raise InputError(
                "The zone's edge needs phase_x and phase_y from 0 to 180 degrees. Hold one of them, or draw a map."
            )
        return phases
    if kind == "map":
        if len(order) < 2 or not cut.continuous(order[1]):
            raise InputError(
                f"A map needs two axes of numbers that vary, but what varies is {', '.join(order)}. "
                "Leave another axis free, or draw curves."
            )
        return tuple(name for name in cut.varying if name in order[:2])
    if kind in _OWN_AXIS and _OWN_AXIS[kind] not in cut.varying:
        raise InputError(
            f"The kind {kind} is drawn over {_OWN_AXIS[kind]}, but what varies is {', '.join(order)}. "
            f"Leave {_OWN_AXIS[kind]} free if {name} has that axis, or drop the kind."
        )
    return (_OWN_AXIS.get(kind, order[0]),)


def _arranged(cut: Cut, kind: str) -> Picture | None:
    """A part for each varying axis, if the picture has room for all."""
    along = _swept(cut, kind)
    rest = sorted((name for name in cut.varying if name not in along), key=lambda name: -cut.varying[name].size)
    curves = None
    if kind == "bands" and "band" in rest:
        rest.remove(curves := "band")
    elif kind not in ("bands", "map") and rest and cut.varying[curves := rest.pop(0)].size > _MOST_CURVES:
        return None
    if len(rest) > 1 or (rest and cut.varying[rest[0]].size > _MOST_PANELS):
        return None
    return Picture(kind, cut, along, curves, rest[0] if rest else None)


def _nothing_varies(cut: Cut) -> InputError:
    table, shown = cut.table, " and ".join(cut.outputs)
    axes = [name for name, axis in table.axes.items() if axis.values.size > 1]
    used = [name for name in axes if name in table.outputs[cut.outputs[0]].dims]
    ignored = [name for name in axes if name not in used and name not in cut.given]
    cause = f"{shown} does not depend on {', '.join(ignored)}" if ignored else "Every axis has one value"
    cure = f"Leave out one of {', '.join(used)}, or give it a range." if used else "Use a table with more values."
    return InputError(f"{cause}, so there is nothing to plot along in {table.name}. {cure}")


def _too_much_varies(cut: Cut, kind: str | None, output_named: bool) -> InputError:
    counts = ", ".join(f"{name} ({cut.varying[name].size} values)" for name in _by_length(cut))
    words = " ".join(
        f"{name}={shlex.quote(value) if isinstance(value, str) else format(value, '.10g')}"
        for name, value in _fewest_to_hold(cut, kind, output_named).items()
    )
    return InputError(
        f"Too much varies for {f'the kind {kind}' if kind else 'one picture'}: {counts}. "
        f"Hold more of them{f', like {words}' if words else ''}, or give short lists. "
        f"There is room for {_MOST_PANELS} panels, each with a map or up to {_MOST_CURVES} curves."
    )


def _fewest_to_hold(cut: Cut, kind: str | None, output_named: bool) -> dict[str, Any]:
    """Middle values that leave a picture, on the axes that are least worth sweeping."""
    needed = (*PHASES, "band") if kind in (None, "bands") else (_OWN_AXIS.get(kind),)
    spare = [name for name in reversed(_by_length(cut)) if name not in needed]
    for count in range(1, len(cut.varying)):
        for names in combinations(spare, count):
            held = {name: cut.varying[name].tolist()[(cut.varying[name].size - 1) // 2] for name in names}
            with suppress(InputError):  # the kind needs one of these
                if _first_that_fits(cut.at(held), kind, output_named):
                    return held
    return {}

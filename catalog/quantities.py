"""What can be a target: a table's smooth outputs, and its index along x and along y."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..solvers import InputError, Status
from ..solvers.arrays import Array
from .sampling import sample
from .stored import StoredTable
from .symmetry import folded_angles

ALONG = {"index_x": 0.0, "index_y": 90.0}
MEDIUM = ("eps_eff", "mu_xx", "mu_yy", "mu_xy")


def quantity_names(table: StoredTable) -> list[str]:
    return [*table.blended, *(ALONG if "index" in table.outputs and "angle" in table.parameters else ())]


def stored_name(name: str) -> str:
    return "index" if name in ALONG else name


def medium_index(medium: Mapping[str, Array], angle: Array | float) -> Array:
    """1/n² = (r·mu⁻¹·r) / eps_eff, with r at right angles to the direction of travel."""
    eps, xx, yy, xy = (medium[name] for name in MEDIUM)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return np.sqrt(eps * (xx * yy - xy**2) / (xx * cos**2 + 2 * xy * sin * cos + yy * sin**2))


def quantity(table: StoredTable, name: str, points: Mapping[str, Array], count: int) -> tuple[Array, Array]:
    """The values and their status."""
    if name in ALONG:
        points = {**points, "angle": np.full(count, ALONG[name])}
        axis = table.parameters["angle"]
        if not axis.covers(folded_angles(table, points)).all():
            if not set(MEDIUM) <= set(table.outputs):
                raise InputError(
                    f"{name} is the index at angle = {ALONG[name]:g}, but the angle of {table.name} is {axis.extent}. "
                    "Build it with angle = [0, 45, 90]."
                )
            medium = sample(table, {**points, "angle": np.full(count, axis.values[0])}, count, MEDIUM)
            return medium_index(medium, ALONG[name]), medium["status"]
    found = sample(table, points, count, [stored_name(name)])
    return found[stored_name(name)], found["status"]


def travels(status: Array) -> Array:
    """Whether there is a wave. In a stopband a modulated surface keeps an index that no lens can use."""
    return (status == Status.OK) | (status == Status.NOT_CONVERGED)


def varied_axes(table: StoredTable, vary: str | Sequence[str], targets: Sequence[str]) -> list[str]:
    """The checked names: an axis of numbers for each target."""
    names = [
        part.strip().lower() for text in ([vary] if isinstance(vary, str) else vary) for part in str(text).split(",")
    ]
    free = [name for name, axis in table.axes.items() if axis.continuous and axis.values.size > 1]
    for name in names:
        if name not in free:
            raise InputError(f"{name!r} cannot be varied in {table.name}. Vary one of: {', '.join(free) or '(none)'}.")
        if not any(name in table.outputs[stored_name(target)].dims for target in targets):
            raise InputError(f"{' and '.join(targets)} does not depend on {name}. Vary another axis.")
    if len(set(names)) != len(names) or len(names) != len(targets):
        raise InputError(
            f"Vary one axis for each target. The targets are {', '.join(targets)}, and the varied axes are "
            f"{', '.join(names) or 'none'}. Choose from: {', '.join(free)}."
        )
    return names

"""The parameters that describe a holey cell and choose its method, and the rules between them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..declaration import Parameter, Sharing
from ..errors import InputError
from .geometry import Cell

# Wide enough for any cell, and narrow enough that no ratio of two of them overflows in the sums.
_LENGTH = {"unit": "mm", "maximum": 1e9}
_POSITIVE_LENGTH: dict[str, Any] = {**_LENGTH, "positive": True, "minimum": 1e-9}
_EXTENT: dict[str, Any] = {**_LENGTH, "minimum": 0.0}
_FILLING: dict[str, Any] = {"default": 1.0, "positive": True, "minimum": 1e-6, "maximum": 1e9}
_LONGEST_CELL = 200

CELL = (
    Parameter("shape", "outline of the hole", "", required=True, choices=("square", "rectangle", "circle")),
    Parameter("period", "period of a square lattice", **_POSITIVE_LENGTH),
    Parameter("period_x", "period along x", **_POSITIVE_LENGTH),
    Parameter("period_y", "period along y", **_POSITIVE_LENGTH),
    Parameter("size", "side or diameter of the hole", **_EXTENT),
    Parameter("size_x", "full width of the hole along x", **_EXTENT),
    Parameter("size_y", "full width of the hole along y", **_EXTENT),
    Parameter("rotation", "counter-clockwise turn of the hole", "degree", default=0.0),
    Parameter("symmetry", "how the upper plate follows from the lower", "", "glide", choices=("glide", "mirror")),
    Parameter("gap", "distance from plate to plate", required=True, sharing=Sharing.ASSEMBLY, **_POSITIVE_LENGTH),
    Parameter("depth", "depth of the hole", required=True, sharing=Sharing.ASSEMBLY, **_EXTENT),
    Parameter("permittivity", "relative permittivity of the filling", sharing=Sharing.ASSEMBLY, **_FILLING),
    Parameter("permeability", "relative permeability of the filling", sharing=Sharing.ASSEMBLY, **_FILLING),
)

METHOD = (
    Parameter("method", "basis on the hole's aperture", "", "edge", choices=("edge", "modal")),
    Parameter("mode_order", "highest order of the hole's modes (modal method)", integer=True, minimum=1, maximum=64),
    Parameter("harmonics", "highest order of the harmonics (modal method)", integer=True, minimum=1, maximum=500),
)


def check_cell(values: Mapping[str, Array]) -> None:
    """Refuse parameters that contradict each other or leave the cell undefined."""
    for name in ("period", "size"):
        sides = [side for side in (f"{name}_x", f"{name}_y") if side in values]
        if name in values and sides:
            raise InputError(f"{name} and {sides[0]} are both given. Give {name}, or {name}_x and {name}_y.")
        if name not in values and len(sides) < 2:
            raise InputError(f"The cell needs {name}, or both {name}_x and {name}_y.")
    if "period" not in values:
        along_x, along_y = values["period_x"], values["period_y"]
        if max(along_x.max() / along_y.min(), along_y.max() / along_x.min()) > _LONGEST_CELL:
            raise InputError(f"period_x and period_y must be within a factor of {_LONGEST_CELL}. Check their units.")
    shapes = set(values["shape"].tolist())
    if "size" not in values and shapes != {"rectangle"} and np.ptp([*values["size_x"], *values["size_y"]]):
        raise InputError(
            f"A {min(shapes - {'rectangle'})} has one width, but size_x and size_y differ. "
            "Give size, or use shape = 'rectangle'."
        )
    if shapes != {"circle"} and (values["rotation"] % 90).any():
        raise InputError("rotation of a square or a rectangle must be a multiple of 90 degrees.")
    for name in ("mode_order", "harmonics"):
        if name in values and "modal" not in values["method"]:
            raise InputError(f"{name} belongs to method = 'modal'. Set that, or drop {name} and use tolerance.")


def cell_of(values: Mapping[str, Any]) -> Cell:
    """The outline and lattice that checked values describe."""
    size_x, size_y, period_x, period_y = (
        values[name] if name in values else values[f"{name}_{axis}"] for name in ("size", "period") for axis in "xy"
    )
    if values["rotation"] % 180:
        size_x, size_y = size_y, size_x
    return Cell(values["shape"] == "circle", size_x, size_y, period_x, period_y, values["symmetry"] == "glide")

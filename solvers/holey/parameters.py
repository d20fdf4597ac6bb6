"""The parameters that describe a holey cell and choose its method, and the rules between them."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..arrays import Array
from ..declaration import Parameter, Sharing
from ..errors import InputError
from ..nested import list_numbers
from .geometry import Cell, Outline

# Wide enough for any cell, and narrow enough that no ratio of two of them overflows in the sums.
_LENGTH = {"unit": "mm", "maximum": 1e9}
_POSITIVE_LENGTH: dict[str, Any] = {**_LENGTH, "positive": True, "minimum": 1e-9}
_EXTENT: dict[str, Any] = {**_LENGTH, "minimum": 0.0}
_FILLING: dict[str, Any] = {"default": 1.0, "positive": True, "minimum": 1e-6, "maximum": 1e9}
_LONGEST_CELL = 200
_SHAPES = ("square", "rectangle", "circle", "ellipse", "triangle", "polygon")

CELL = (
    Parameter("shape", "outline of the hole", "", required=True, choices=_SHAPES),
    Parameter("period", "period of a square lattice", **_POSITIVE_LENGTH),
    Parameter("period_x", "period along x", **_POSITIVE_LENGTH),
    Parameter("period_y", "period along y", **_POSITIVE_LENGTH),
    Parameter("size", "side or diameter of the hole", **_EXTENT),
    Parameter("size_x", "full width of the hole along x", **_EXTENT),
    Parameter("size_y", "full width of the hole along y", **_EXTENT),
    Parameter("vertices", "corners of a polygon, which size scales", "mm", list_units=("mm", "mm")),
    Parameter("corner_radius", "radius that rounds every corner", default=0.0, **_EXTENT),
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
    shapes = set(values["shape"].tolist())
    for name in ("period", "size"):
        sides = [side for side in (f"{name}_x", f"{name}_y") if side in values]
        if name in values and sides:
            raise InputError(f"{name} and {sides[0]} are both given. Give {name}, or {name}_x and {name}_y.")
        if name not in values and len(sides) < 2 and (name == "period" or sides or shapes != {"polygon"}):
            raise InputError(f"The cell needs {name}, or both {name}_x and {name}_y.")
    if "period" not in values:
        along_x, along_y = values["period_x"], values["period_y"]
        if max(along_x.max() / along_y.min(), along_y.max() / along_x.min()) > _LONGEST_CELL:
            raise InputError(f"period_x and period_y must be within a factor of {_LONGEST_CELL}. Check their units.")
    _check_outline(values, shapes)
    for name in ("mode_order", "harmonics"):
        if name in values and "modal" not in values["method"]:
            raise InputError(f"{name} belongs to method = 'modal'. Set that, or drop {name} and use tolerance.")


def _check_outline(values: Mapping[str, Array], shapes: set[str]) -> None:
    one_width = shapes - {"rectangle", "ellipse"}
    if "size_x" in values and one_width and np.ptp([*values["size_x"], *values["size_y"]]):
        raise InputError(
            f"A {min(one_width)} has one size, but size_x and size_y differ. "
            "Give size, or use shape = 'rectangle' or 'ellipse'."
        )
    if ("polygon" in shapes) != ("vertices" in values):
        raise InputError("shape = 'polygon' and vertices go together, like vertices = [[0, 0], [3, 0], [0, 2]].")
    for text in values.get("vertices", ()):
        _corners(str(text))
    if shapes <= {"circle", "ellipse"} and values["corner_radius"].any():
        raise InputError(f"corner_radius rounds corners, and the {min(shapes)} has none. Drop it.")
    if "modal" in values["method"].tolist() and meshed_parameters(values):
        raise InputError(
            "method = 'modal' needs the hole's modes in closed form: a circle, or a sharp rectangle along the axes. "
            "Drop method for other outlines."
        )


def meshed_parameters(values: Mapping[str, Array]) -> tuple[str, ...]:
    """Those that make the cell's outline, if some outline has no closed form and must be meshed."""
    shapes = set(values["shape"].tolist())
    altered = values["corner_radius"].any() or (values["rotation"] % 90).any()
    meshed = shapes - set(_SHAPES[:3]) or (altered and shapes != {"circle"})
    return tuple(p.name for p in CELL if meshed and p.sharing is Sharing.NONE)


@lru_cache(maxsize=256)
def _corners(vertices: str) -> Array:
    from .section.shape import checked_corners  # only such outlines pay for loading shapely

    return checked_corners(list_numbers(vertices))


def cell_of(values: Mapping[str, Any]) -> Cell | None:
    """The outline and lattice that checked values describe; None if that cell cannot be made."""
    size_x, size_y, period_x, period_y = (
        values.get(name, values.get(f"{name}_{axis}", 1.0)) for name in ("size", "period") for axis in "xy"
    )
    shape, rotation, glide = values["shape"], values["rotation"] % 360, values["symmetry"] == "glide"
    circular = shape == "circle" or (shape == "ellipse" and size_x == size_y)
    boxed = shape in ("square", "rectangle")
    if circular or (boxed and not rotation % 90 and not values["corner_radius"]) or not min(size_x, size_y):
        if rotation % 180:
            size_x, size_y = size_y, size_x
        cell = Cell(circular, size_x, size_y, period_x, period_y, glide)
        return cell if cell.fits else None

    from .section.shape import ellipse, rounded_polygon

    if shape == "ellipse":
        found = ellipse(size_x, size_y)
    elif boxed:
        found = rounded_polygon(
            (size_x * np.array([-1, 1, 1, -1]) + 1j * size_y * np.array([-1, -1, 1, 1])) / 2, values["corner_radius"]
        )
    else:
        triangle = np.exp(2j * np.pi * np.arange(3) / 3) / np.sqrt(3)
        found = rounded_polygon(
            size_x * (_corners(values["vertices"]) if shape == "polygon" else triangle), values["corner_radius"]
        )
    if found is None:
        return None
    outline = Outline(*found, rotation)
    widths = (2 * float(np.abs(part(outline.points)).max()) for part in (np.real, np.imag))
    cell = Cell(False, next(widths), next(widths), period_x, period_y, glide, outline)
    return cell if cell.fits else None

"""The index that a lens should have. Its axis is x, and its feed lies on the side of -x."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..catalog.csv_reading import read_sheet
from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.declaration import Parameter
from ..solvers.errors import unknown
from .arguments import number

NAMES = ("luneburg", "fisheye", "half-fisheye", "gutman", "compressed-luneburg")
_RIM = 1 + 1e-9
_COLUMNS = {name: Parameter(name, name, "mm") for name in ("r", "x", "y")} | {
    name: Parameter(name, name) for name in ("index", "index_x", "index_y")
}


@dataclass(frozen=True)
class Profile:
    name: str
    index: Callable[[Array, Array], Array]
    """At x and y, along a last dimension: the index, or that along x and that along y. NaN outside the lens."""
    box: tuple[float, float, float, float]
    """The least and greatest x, and the least and greatest y."""
    focus: float
    """From the centre to the feed."""
    radial: bool = False
    anisotropic: bool = False
    centre: tuple[float, float] = (0.0, 0.0)
    file: Path | None = None


def read_profile(profile: str | os.PathLike[str], radius: Any, focus: Any, compression: Any) -> Profile:
    name = str(profile).strip().lower().replace("_", "-") if isinstance(profile, str) else ""
    name = NAMES[-1] if name in ("compressed", "luneburg-compressed") else name
    name = NAMES[-1] if name == "luneburg" and compression is not None else name
    radius = None if radius is None else number("radius", radius)
    focus = None if focus is None else number("focus", focus)
    if compression is not None and name != NAMES[-1]:
        raise InputError(f"compression belongs to {NAMES[-1]}. Use that profile, or drop it.")
    if name not in NAMES:
        path = Path(profile).expanduser()
        if not path.suffix and not path.exists():
            raise InputError(f"{unknown('profile', str(profile), NAMES)} Or name a CSV file.")
        return _from_file(path, radius, focus)
    if radius is None:
        raise InputError(f"A {name} lens needs its radius. Give --radius, in mm.")
    if name == NAMES[-1]:
        if compression is None:
            raise InputError(f"{name} needs --compression, its width over its length, such as 1.2.")
        return _compressed(radius, number("compression", compression, "1", minimum=1, maximum=100), focus)
    focus = focus or (radius / 2 if name == "gutman" else radius)
    if name == "gutman" and focus > radius:
        raise InputError(f"A gutman lens has its focus inside it, but focus is {focus:g} mm. Give at most the radius.")
    share = focus / radius if name == "gutman" else 1

    def index(x: Array, y: Array) -> Array:
        squared = np.minimum((x**2 + y**2) / radius**2, 1)
        inside = (np.hypot(x, y) <= radius * _RIM) & ((x <= 0) | (name != "half-fisheye"))
        values = 2 / (1 + squared) if name.endswith("fisheye") else np.sqrt(1 + (1 - squared) / share**2)
        return np.where(inside, values, np.nan)[..., None]

    half = name == "half-fisheye"
    return Profile(name, index, (-radius, 0 if half else radius, -radius, radius), focus, radial=not half)


def _compressed(radius: float, factor: float, focus: float | None) -> Profile:
    """Mapping x to x/c makes the index c·n along x, and leaves it n along y."""

    def index(x: Array, y: Array) -> Array:
        share = np.hypot(x * factor, y) / radius
        return np.where(share <= _RIM, np.sqrt(2 - np.minimum(share, 1) ** 2), np.nan)[..., None] * [factor, 1]

    short = radius / factor
    return Profile(NAMES[-1], index, (-short, short, -radius, radius), focus or short, anisotropic=True)


def _from_file(path: Path, radius: float | None, focus: float | None) -> Profile:
    sheet = read_sheet(path, _COLUMNS)
    where, what = ([name for name in names if name in sheet.values] for names in ("rxy", list(_COLUMNS)[3:]))
    if where not in (["r"], ["x", "y"]) or what not in (["index"], ["index_x", "index_y"]):
        raise InputError(
            f"{path} has the columns {', '.join(where + what)}. A profile needs r and n, or x, y and n "
            "(or index_x and index_y in place of n)."
        )
    rows = np.column_stack([sheet.values[name] for name in where + what])
    if (bad := np.flatnonzero((rows[:, len(where) :] <= 0).any(axis=1) | (rows[:, 0] < 0) & (where == ["r"]))).size:
        raise InputError(f"{path}, line {sheet.lines[bad[0]]}: an index must be above 0, and r at least 0. Correct it.")
    rows, first = np.unique(rows, axis=0, return_index=True)
    places, values = rows[:, : len(where)], rows[:, len(where) :]
    if (twice := np.flatnonzero((places[1:] == places[:-1]).all(axis=1))).size:
        lines = sorted(sheet.lines[n] for n in first[twice[0] : twice[0] + 2])
        raise InputError(f"{path}, lines {lines[0]} and {lines[1]}: one place has two indices. Move or remove one.")
    if where == ["r"]:
        between, size = _radial(path, places[:, 0], values, radius), radius or float(places.max())
        box, (x0, y0) = (-size, size, -size, size), (0.0, 0.0)
    else:
        between, size = _mapped(path, places, values), radius or np.inf
        low, high = places.min(axis=0), places.max(axis=0)
        x0, y0 = ((low + high) / 2).tolist()
        box = (max(low[0], x0 - size), min(high[0], x0 + size), max(low[1], y0 - size), min(high[1], y0 + size))

    def index(x: Array, y: Array) -> Array:
        return np.where((np.hypot(x - x0, y - y0) <= size * _RIM)[..., None], between(x, y), np.nan)

    radial = where == ["r"] and len(what) == 1
    return Profile(path.name, index, box, focus or x0 - box[0], radial, len(what) > 1, (x0, y0), path)


def _radial(path: Path, r: Array, values: Array, radius: float | None) -> Callable[[Array, Array], Array]:
    if r.size < 2 or r[0] > np.diff(r).max() * _RIM or (radius or 0) > r[-1] * _RIM:
        raise InputError(
            f"{path} covers r from {r[0]:g} to {r[-1]:g} mm, but must run from the centre to the lens's radius. "
            "Add rows, state the unit in the heading, like r (cm), or give a smaller radius."
        )
    return lambda x, y: np.stack([np.interp(np.hypot(x, y), r, column) for column in values.T], -1)


def _mapped(path: Path, places: Array, values: Array) -> Callable[[Array, Array], Array]:
    from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator

    if np.linalg.matrix_rank(places - places[0]) < 2:
        raise InputError(f"The points of {path} lie on one line. Cover the lens's area, or give r and n.")
    xs, ys = map(np.unique, places.T)
    if xs.size * ys.size == len(places):
        blend = RegularGridInterpolator((xs, ys), values.reshape(xs.size, ys.size, -1), bounds_error=False)
    else:
        blend = LinearNDInterpolator(places, values)
    return lambda x, y: np.asarray(blend(np.round(np.stack([x, y], -1), 9)))

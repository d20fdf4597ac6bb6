"""The field and the pattern of a lens as it will be made, beside those of its ideal profile."""

from typing import Any

import numpy as np
import xarray as xr

from ..catalog.quantities import MEDIUM, medium_index
from ..catalog.sampling import sample
from ..solvers import InputError, solve
from ..solvers.arrays import Array
from ..solvers.constants import LIGHT_SPEED
from .beam import beam_figures
from .cells import Cells
from .helmholtz import VACUUM, Medium, solve_wave
from .layout import Layout, shifts

_PER_WAVELENGTH = 12
_BINS = {1: 40, 2: 10}
_STATIC = "holey-static"
_NOT_OF_THE_CELL = ("frequency", "angle", "method", "mode_order", "harmonics")


def _static_media(cells: Cells, values: Array) -> Array:
    """eps and mu of each hole. If the table has none, they are solved for one of each group of similar holes."""
    if set(MEDIUM) <= set(cells.table.outputs):
        found = sample(cells.table, cells.points(values), len(values), MEDIUM)
        return np.column_stack([found[name] for name in MEDIUM])
    bins = np.rint((values - values.min(axis=0)) / (np.ptp(values, axis=0) + 1e-300) * _BINS[len(cells.vary)])
    _, first, group = np.unique(bins, axis=0, return_index=True, return_inverse=True)
    shared = {name: value for name, value in cells.setting.items() if name not in _NOT_OF_THE_CELL}
    solved = [solve(_STATIC, **shared, **dict(zip(cells.vary, row, strict=True))) for row in values[first].tolist()]
    media = np.array([[float(cell[name]) for name in MEDIUM] for cell in solved])
    if not np.isfinite(media).all():
        raise InputError(
            f"{_STATIC} gives no eps_eff for some of these holes, so they cannot be checked. Drop --check."
        )
    return media[group.ravel()]


def cell_media(layout: Layout) -> Array:
    """eps and mu for each row of the match, scaled alike so that the index is the table's and the impedance stays."""
    cells, match = layout.cells, layout.match
    media, made = np.tile(VACUUM, (len(match.index), 1)), np.isfinite(match.values[:, 0])
    if cells.holey:
        media[made] = _static_media(cells, match.values[made])
    angles = [0, 90] if layout.profile.anisotropic else [cells.setting.get("angle", 0)]
    static = np.column_stack([medium_index(dict(zip(MEDIUM, media.T, strict=True)), angle) for angle in angles])
    along_x, along_y = (match.index / static)[:, [0, -1]].T
    mean = np.sqrt(along_x * along_y)
    if not cells.holey:  # a printed surface has no known impedance: take it for a dielectric
        return np.column_stack([mean**2, along_y / along_x, along_x / along_y, 0 * mean])
    return media * np.column_stack([mean, along_y**2 / mean, along_x**2 / mean, mean])


def _realised(layout: Layout, outside: Array) -> Medium:
    """Each place lies in one cell of each plate, and takes the mean of the two."""
    (px, py), centre = layout.cells.periods, complex(*layout.profile.centre)
    media = cell_media(layout)[layout.kind]
    reach = np.array(
        [np.abs((layout.centres - centre).real).max() / px, np.abs((layout.centres - centre).imag).max() / py]
    )
    half = reach.astype(int) + 3

    def sites(z: Array, shift: float) -> tuple[Array, Array]:
        i, j = (np.floor(part - shift + 0.5).astype(int) for part in ((z - centre).real / px, (z - centre).imag / py))
        return np.clip(i + half[0], 0, 2 * half[0]), np.clip(j + half[1], 0, 2 * half[1])

    maps = {}
    for plate, shift in enumerate(shifts(layout.cells)):
        maps[plate, shift] = own = np.tile(outside, (*(2 * half + 1), 1))
        own[sites(layout.centres[layout.plate == plate], shift)] = media[layout.plate == plate]
    return lambda x, y: np.mean([own[sites(x + 1j * y, shift)] for (_, shift), own in maps.items()], axis=0)


def _ideal(layout: Layout, outside: Array) -> Medium:
    """A dielectric; if anisotropic, what compressing one gives, with det mu = 1."""

    def medium(x: Array, y: Array) -> Array:
        index = layout.rim_index * layout.profile.index(x, y)
        along_x, along_y = index[..., 0], index[..., -1]
        inside = np.stack([along_x * along_y, along_y / along_x, along_x / along_y, 0 * along_x], -1)
        return np.where(np.isnan(inside), outside, inside)

    return medium


def check_lens(layout: Layout, frequency: float) -> tuple[xr.Dataset, dict[str, Any]]:
    """The feed is two line sources a quarter wave apart about the focus, which radiate toward the lens."""
    profile, cells = layout.profile, layout.cells
    ambient = 1 if cells.holey else layout.rim_index
    wavelength, scale = LIGHT_SPEED / frequency / ambient, np.array([ambient**2, 1, 1, 1])
    heading = float(cells.setting.get("angle", 0)) if profile.radial else 0.0
    toward = np.exp(1j * np.radians(heading))
    feed = complex(*profile.centre) - profile.focus * toward
    local = np.nan_to_num(
        layout.rim_index / ambient * profile.index(np.array([feed.real]), np.array([feed.imag])), nan=1
    )
    sources = [(feed + side * toward * wavelength / 8 / local[0, 0], np.exp(-0.25j * np.pi * side)) for side in (-1, 1)]
    left, right, low, high = profile.box
    ends = np.array([min(left, feed.real), max(right, feed.real), min(low, feed.imag), max(high, feed.imag)])
    box = (ends + np.array([-1, 2, -1, 1]) * max(wavelength / 2, *cells.periods)).tolist()
    step = wavelength / _PER_WAVELENGTH / max(1, max(layout.targets.max(), layout.match.index.max()) / ambient)
    step = min(step, max(right - left, high - low) / 60)

    degrees, waves, patterns = np.arange(-1800, 1800) / 10, [], []
    for medium in (_realised(layout, VACUUM * scale), _ideal(layout, VACUUM * scale)):
        waves.append(solve_wave(lambda x, y, own=medium: own(x, y) / scale, box, 2 * np.pi / wavelength, step, sources))
        power = np.abs(waves[-1].far_field(degrees)) ** 2
        patterns.append(10 * np.log10(power / power.mean() + 1e-30))
    lenses = ["realised", "ideal"]
    dataset = xr.Dataset(
        {
            "field": (
                ("lens", "field_x", "field_y"),
                [w.field for w in waves],
                {"long_name": "E along z", "units": "1"},
            ),
            "directivity": (("lens", "direction"), patterns, {"long_name": "directivity in the plane", "units": "dB"}),
        },
        {
            "lens": lenses,
            "field_x": ("field_x", waves[0].x, {"long_name": "x", "units": "mm"}),
            "field_y": ("field_y", waves[0].y, {"long_name": "y", "units": "mm"}),
            "direction": ("direction", degrees, {"long_name": "direction, from x toward y", "units": "degree"}),
        },
    )
    figures = {name: beam_figures(degrees, pattern) for name, pattern in zip(lenses, patterns, strict=True)}
    return dataset, {"frequency": frequency, "feed": [feed.real, feed.imag], **figures}

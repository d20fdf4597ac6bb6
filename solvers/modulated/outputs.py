"""The outputs that the modulated solvers share, and how a block of them is filled."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import ROUNDING, Array
from ..constants import ETA
from ..declaration import Output
from ..status import Status
from .amplitudes import mode_waves
from .approximations import approximate_root
from .grouping import batches
from .parts import uniform_parts
from .roots import Roots, exact_roots
from .settling import NEARLY_REAL
from .spectrum import Spectrum, distinct
from .surface import TE, Surface

Builder = Callable[[Mapping[str, Any]], Iterable[tuple[Array, Surface]]]
"""Takes flat arrays of values. Returns positions and their surfaces; points left out cannot be made."""

LEAKY_WAVE = (
    Output("index", "phase constant of harmonic 0 over that of free space"),
    Output("attenuation", "attenuation along the surface", "Np/m"),
    Output("beam_angle", "direction of harmonic -1 from the normal, positive forward", "degree"),
    Output("radiating_harmonics", "number of fast harmonics"),
    Output("harmonic_ratio", "tangential H of harmonic -1 over that of harmonic 0"),
)
_LINEAR = 1e6
"""The axial ratio given to linear polarization, so that tables stay finite."""
_CHUNK = 2**15


@dataclass(frozen=True)
class Filler:
    """A `Solver.fill` that also shows the public functions how the solver's surfaces are built."""

    build: Builder
    outputs: tuple[Output, ...]

    def __call__(self, values: Mapping[str, Any], tolerance: float) -> dict[str, Array]:
        shape = np.broadcast_shapes(*(np.shape(value) for value in values.values()))
        flat = {name: np.broadcast_to(value, shape).ravel() for name, value in values.items() if np.ndim(value)}
        size = int(np.prod(shape))
        results = {output.name: np.full(size, output.blank) for output in self.outputs}
        results["status"][:] = Status.INVALID_GEOMETRY
        method, harmonics = values.get("method", "exact"), values.get("harmonics")
        # NaN marks a point without a root all the way through, and ends as its status.
        with np.errstate(all="ignore"):
            for chunk in batches(np.arange(size), _CHUNK):
                for points, surface in self.build({**values, **{name: array[chunk] for name, array in flat.items()}}):
                    for inner, part in uniform_parts(surface):
                        spectrum = Spectrum.of(part)
                        roots = exact_roots(part, spectrum, tolerance)
                        found = exact_outputs(part, spectrum, roots, tolerance)
                        if method != "exact":
                            root = approximate_root(part, spectrum, roots.decay, method, harmonics, tolerance)
                            found = _approximate_outputs(part, spectrum, root, found)
                        where = chunk[points[inner]]
                        for name, result in results.items():
                            result[where] = found[name]
        return {name: result.reshape(shape) for name, result in results.items()}


def exact_outputs(surface: Surface, spectrum: Spectrum, roots: Roots, tolerance: float) -> dict[str, Array]:
    """Every output that any of the solvers has, for a uniform part."""
    root, spacing = roots.wavenumber, surface.wavelength / surface.period
    ratio, axial, share = np.full((3, surface.size), np.nan)
    leaks = np.zeros(surface.size, bool)
    ratio[np.isfinite(root)] = 0
    for points, waves in mode_waves(surface, spectrum, roots) if surface.terms else ():
        leaks[points] = (np.abs(np.real(root)[points] + waves.offsets[:, None] * spacing[points]) < 1).any(0)
        ratio[points] = waves.magnetic(-1) / waves.magnetic(0)
        tm, te = waves.tm[waves.position(-1)], waves.te[waves.position(-1)]
        share[points] = np.abs(te) ** 2 / (np.abs(tm) ** 2 + np.abs(te) ** 2)
        # The two circular waves have the amplitudes |tm ± te|.
        axial[points] = (np.abs(tm + te) + np.abs(tm - te)) ** 2 / np.abs(4 * np.real(tm * te.conj()))

    stopped = ~leaks & (-np.imag(root) > NEARLY_REAL * np.abs(root))
    # The direction has been tested with loss, so an α below 0 is rounding of one too small to resolve.
    unresolved = np.imag(root) > 0
    found = _wave_outputs(surface, spectrum, np.where((leaks | stopped) & ~unresolved, root, np.real(root) + 0j))
    error, radiates = roots.error / np.abs(np.real(root)), np.isfinite(found["beam_angle"])
    status = np.where(stopped, Status.STOPBAND, np.where(error <= tolerance, Status.OK, Status.NOT_CONVERGED))
    return found | {
        "harmonic_ratio": ratio,
        "axial_ratio": np.where(radiates, 20 * np.log10(np.clip(axial, 1, _LINEAR)), np.nan),
        "te_fraction": np.where(radiates, share, np.nan),
        "opaque_reactance": -ETA / roots.decay if surface.electric == TE else ETA * roots.decay,
        "error": error,
        "status": np.where(np.isnan(roots.decay), Status.NO_MODE, np.where(np.isnan(root), Status.FAILED, status)),
    }


def _approximate_outputs(surface: Surface, spectrum: Spectrum, root: Array, exact: dict[str, Array]) -> dict[str, Any]:
    """The approximations give only a wavenumber, so the harmonics stay those of the exact mode."""
    error = np.abs(np.real(root) / exact["index"] - 1) + exact["error"]
    known = np.isfinite(error)
    root = np.where(np.abs(np.imag(root)) < 8 * ROUNDING * np.abs(root), np.real(root) + 0j, root)
    status = np.where(known, Status.OK, np.where(exact["status"] == Status.NO_MODE, Status.NO_MODE, Status.FAILED))
    return exact | _wave_outputs(surface, spectrum, np.where(known, root, np.nan)) | {"error": error, "status": status}


def _wave_outputs(surface: Surface, spectrum: Spectrum, root: Array) -> dict[str, Array]:
    index, step = np.real(root), spectrum.step(surface)
    sine = index - surface.wavelength / surface.period
    return {
        "index": index,
        "attenuation": 0 * index - 2e3 * np.pi / surface.wavelength * np.imag(root),
        "beam_angle": np.where(np.abs(sine) < 1, np.degrees(np.arcsin(sine)), np.nan),
        "radiating_harmonics": np.where(np.isnan(step), 0 * index, _fast_count(spectrum, index, step)),
    }


def _fast_count(spectrum: Spectrum, index: Array, step: Array) -> Array:
    """On a lattice the mixed orders are countless, so only each period's own harmonics are counted."""
    if spectrum.periodic:
        return np.ceil((1 - index) / step) - np.floor((-1 - index) / step) - 1
    furthest = min(np.nanmax((index + 1) / step, initial=0), 1e4 * min(spectrum.ratios))
    own = distinct(np.concatenate([np.arange(furthest // ratio + 1) * ratio for ratio in spectrum.ratios]))
    return 0 * index + np.searchsorted(own, (index + 1) / step) - np.searchsorted(own, (index - 1) / step, "right")

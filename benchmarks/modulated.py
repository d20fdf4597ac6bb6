"""The modulated solvers, through `solve`, against a determinant followed from zero depth."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.constants import c, mu_0
from scipy.optimize import newton
from timing import Figure, seconds

from lensatlas.solvers import solve

FREQUENCY = 30
HARMONICS = np.arange(-15, 16)
STEPS = 20
TENSOR = {"reactance_xx": 400, "reactance_yy": 300, "reactance_xy": -100}


def followed_index(reactance: float, modulation: float, period: float) -> complex:
    """(17) for a TM cosine with 31 harmonics, by the secant method at 20 depths."""
    x, offsets = reactance / (mu_0 * c), HARMONICS * 1e-6 * c / (FREQUENCY * period)
    neighbours = np.eye(HARMONICS.size, k=1) + np.eye(HARMONICS.size, k=-1)

    def determinant(kx: complex, depth: float) -> complex:
        shifted = kx + offsets
        kz = np.sqrt(1 - shifted**2)
        kz = np.where((np.abs(shifted.real) > 1) & (kz.imag > 0), -kz, kz)
        return np.linalg.det((np.diag(kz + 1j * x) + 0.5j * x * depth * neighbours) / (1 + np.abs(offsets)))

    root = complex(np.hypot(1, x))
    for depth in np.linspace(0, modulation, STEPS + 1)[1:]:
        root = newton(determinant, root, x1=root - 1e-5j, args=(depth,), tol=1e-9)
    return root


def grid(size: int) -> dict[str, Any]:
    """Leaky-wave antennas, with beams from backward to forward."""
    return {"modulation": np.linspace(0.02, 0.4, size), "period": np.linspace(5, 12, size), "frequency": FREQUENCY}


def point_time(solver: str, repeats: int, **parameters: Any) -> float:
    points = solve(solver, **parameters)["index"].size
    return seconds(lambda n: solve(solver, **parameters | {"frequency": FREQUENCY + 1e-9 * n}), repeats) / points


def figures(unit: float) -> Iterator[Figure]:
    cosines = {"reactance": np.linspace(250, 550, 40), **grid(40)}
    sample = solve("modulated-scalar", **cosines)["index"][3::16, 7::16, 5::11]
    cases = sample.to_series().index.tolist()
    difference = np.abs(np.real([followed_index(*case) for case in cases]) / sample.values.ravel() - 1).max()
    # The two take turns, so that a change in the machine's load falls on both.
    turns = [
        (seconds(lambda _: [followed_index(*case) for case in cases], 1), point_time("modulated-scalar", 1, **cosines))
        for _ in range(5)
    ]
    peer, ours = np.median(turns, axis=0) / (len(cases), 1)
    yield Figure("cosine surface: largest difference from the followed determinant", difference, "", at_most=1e-6)
    yield Figure("cosine surface: determinant followed from zero depth", 1 / peer, "points/s")
    yield Figure("cosine surface: 40 reactances × 40 depths × 40 periods", 1 / ours, "points/s")
    yield Figure("cosine surface: that grid, per point", peer / ours, "× faster", at_least=1000)

    scalar, samples = {"reactance": 400}, [1, 0.8, 0.1, -0.9, -1, -0.4, 0, 0.3]
    periods = {"period_xx": 7.5, "period_yy": 8.13, "period_xy": 8.87, "modulation": np.linspace(0.02, 0.3, 8)}
    slab = {"reactance": -796, "permittivity": 10.2, "thickness": 0.635}
    for work, solver, parameters in (
        ("cosine surface, TE", "scalar", {"reactance": -400, **grid(100)}),
        ("triangle surface", "scalar", {**scalar, "profile": "triangle", **grid(30)}),
        ("sampled surface", "scalar", {**scalar, "profile": samples, **grid(20)}),
        ("square surface", "scalar", {**scalar, "profile": "square", **grid(10)}),
        ("cosine sheet on a slab", "slab", {**slab, **grid(60)}),
        ("cosine tensor", "tensor", {**TENSOR, **grid(30)}),
        ("square tensor", "tensor", {**TENSOR, "profile": "square", **grid(5)}),
        ("cosine tensor with three incommensurate periods", "tensor", {**TENSOR, **periods, "frequency": FREQUENCY}),
    ):
        yield Figure(work, 1 / point_time(f"modulated-{solver}", 3, **parameters), "points/s")

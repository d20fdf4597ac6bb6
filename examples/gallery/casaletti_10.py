"""Casaletti, Fig. 10: cosine, triangle and square modulations, solved exactly and by two approximations."""

import numpy as np
from casaletti_surfaces import LIGHT_SPEED, PROFILES, scalar
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from matplotlib.figure import Figure
from scipy.constants import mu_0, speed_of_light
from xarray import Dataset

from lensatlas.solvers import solve

MEANS = {"TM": 500, "TE": -500}
METHODS = {"exact": ("-", "exact"), "effective": ("--", "by (23)"), "linear": (":", "by (25)")}


def modes(mean: float, **settings: object) -> Dataset:
    return solve("modulated-scalar", **scalar(mean, frequency=20), **settings, tolerance=1e-4)


def first_order(mean: float, depth: float) -> np.ndarray:
    """α in Np/m by (23) and by (25), a column for each profile, with the impedance from the paper's sum (30)."""
    x, wavelength, power = mean / (mu_0 * speed_of_light), LIGHT_SPEED / 20, 1 if mean > 0 else -1
    index, step = np.hypot(1, x**power), wavelength / scalar(mean, frequency=20)["period"]

    def loop(k: np.ndarray) -> np.ndarray:
        """The mean reactance in series with the line (6) of a harmonic, over η0."""
        return 1j * x + np.emath.sqrt(1 - k**2).conj() ** power

    m = np.arange(1, 2000, 2)
    coefficients = np.array([(m == 1) / 2, 4 / (np.pi * m) ** 2, 2 / (np.pi * m)])
    added = (x * depth * coefficients) ** 2 @ (1 / loop(index - m * step) + 1 / loop(index + m * step))
    slope = (loop(index + 1e-6) - loop(index - 1e-6)) / 2e-6
    return -2e3 * np.pi / wavelength * np.imag([np.sqrt(1 - (1j * x + added) ** (2 * power)), -added / slope])


def draw(points: int = 51) -> Figure:
    figure, axes = panels(2, 2, height=2.9, sharex=True)
    depths = np.linspace(0, 0.5, points)
    for (real, imaginary), letter, (name, mean) in zip(axes, "ab", MEANS.items(), strict=True):
        for profile, colour, (dashes, label) in zip(PROFILES, COLOURS, METHODS.values(), strict=False):
            real.plot([], color=colour, label=profile)
            real.plot([], dashes, color="black", label=label)
        for profile, colour in zip(PROFILES, COLOURS, strict=False):
            for method, (dashes, _) in METHODS.items():
                mode = modes(mean, modulation=depths, profile=profile, method=method)
                real.plot(depths, mode["index"], dashes, color=colour)
                imaginary.plot(depths, mode["attenuation"], dashes, color=colour)
        real.set(title=f"({letter}) {name}, mean {mean} Ω", ylabel="β/k0")
        imaginary.set(title=f"({letter}) {name}, mean {mean} Ω", ylabel="α (Np/m)")
    for panel in axes[1]:
        panel.set(xlabel="modulation")
    legend_below(axes[0, 0], 3)
    return figure


def numbers() -> list[Row]:
    cosine, *others = (float(modes(500, modulation=0.02, profile=profile)["attenuation"]) for profile in PROFILES)
    radiating = [modes(mean, modulation=0.2)["radiating_harmonics"] for mean in MEANS.values()]
    rows = [
        Row(
            "α of a shallow triangle; square, over the cosine's",
            "the square's is largest",
            np.divide(others, cosine),
            3,
        ),
        Row("harmonics that radiate, TM; TE", "1; 1", radiating, 0),
    ]
    for name, mean in MEANS.items():
        exact, *rough = (
            np.array(
                [modes(mean, modulation=0.4, profile=profile, method=method)["attenuation"] for profile in PROFILES]
            )
            for method in METHODS
        )
        equations = ("(23)", "(25)", "(30) in (23)", "(30) in (25)")
        claims = ("", "", "close", "strays when deep")
        for alpha, equation, paper in zip([*rough, *first_order(mean, 0.4)], equations, claims, strict=True):
            rows.append(Row(f"{name} at 0.4: α by {equation} is off by (%)", paper, 100 * (alpha / exact - 1), 1))
    return rows


if __name__ == "__main__":
    show(draw(), numbers())

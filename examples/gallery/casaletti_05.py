"""Casaletti, Fig. 5: the effective impedance of harmonic 0, from 3 harmonics and from 51."""

import numpy as np
from casaletti_surfaces import scalar
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from matplotlib.figure import Figure

from lensatlas.solvers import solve
from lensatlas.solvers.modulated import effective_impedance, harmonic_amplitudes


def impedance(reactance: float, modulation: float, order: int) -> complex:
    found = effective_impedance("modulated-scalar", **scalar(reactance), modulation=modulation, harmonics=order)
    return complex(found["effective_impedance"])


def draw(points: int = 41) -> Figure:
    figure, axes = panels(2, 2, height=2.9)
    depths = np.linspace(0, 0.5, points)
    for (left, right), name, sign, letters in zip(axes, ("TM", "TE"), (1, -1), ("ab", "cd"), strict=True):
        means = sign * np.linspace(200, 600, points)
        for panel, x, cases in (
            (left, depths, [(sign * 400, depth) for depth in depths]),
            (right, means, [(mean, 0.2) for mean in means]),
        ):
            for order, style in ((25, {}), (1, {"linestyle": "", "marker": "o", "fillstyle": "none", "markevery": 2})):
                # The mean reactance would hide what the modulation adds.
                added = np.array([impedance(mean, depth, order) - 1j * mean for mean, depth in cases])
                panel.set_prop_cycle(color=COLOURS)
                panel.plot(x, added.real, **style, label=f"resistance, {2 * order + 1} harmonics")
                panel.plot(x, added.imag, **style, label=f"reactance less its mean, {2 * order + 1} harmonics")
        left.set(title=f"({letters[0]}) {name}, mean {sign * 400} Ω", xlabel="modulation", ylabel="impedance (Ω)")
        right.set(title=f"({letters[1]}) {name}, modulation 0.2", xlabel="mean reactance (Ω)")
    legend_below(axes[0, 0], 2)
    return figure


def numbers() -> list[Row]:
    rows = []
    for name, mean in (("TM", 400), ("TE", -400)):
        apart = [100 * abs(impedance(mean, depth, 1) / impedance(mean, depth, 25) - 1) for depth in (0.2, 0.4, 0.5)]
        rows.append(Row(f"{name}: 3 against 51 harmonics at modulations of 0.2; 0.4; 0.5 (%)", "alike", apart, 2))
    modes = [solve("modulated-scalar", **scalar(mean), modulation=0.2) for mean in (400, -400)]
    sines = [np.sin(np.radians(mode["beam_angle"])) for mode in modes]
    waves = [harmonic_amplitudes("modulated-scalar", **scalar(mean), modulation=0.2) for mean in (400, -400)]
    stray = [100 * wave["radiated_power"].sel(harmonic=-2) / wave["radiated_power"].sum() for wave in waves]
    return [
        *rows,
        Row("sin θ of the beam at a modulation of 0.2, TM; TE", "0.3", sines, 3),
        Row("harmonics that radiate, TM; TE", "1; 1", [mode["radiating_harmonics"] for mode in modes], 0),
        Row("share of harmonic -2 in the radiated power (%), TM; TE", "", stray, 2),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
